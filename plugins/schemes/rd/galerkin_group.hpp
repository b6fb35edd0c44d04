// What both kinds of dissipation share: the elements of one shape, their Galerkin residuals, and the correction
// that conserves total energy. Equation numbers are those of Bacigaluppi et al.
#pragma once

#include "element.hpp"
#include "element_group.hpp"

#include <fmt/core.h>

namespace diphase {

template <Shape Form>
class GalerkinGroup : public ElementGroup {
public:
  explicit GalerkinGroup(const GroupContext& context, const GroupPlace& place)
      : form_(context.form), stabilisation_(context.stabilisation), products_(context.model.variables().products),
        width_(context.model.width()), columns_(context.model, context.form, context.mesh.geometry()),
        hoop_terms_(context.model.flux_width()), is_upwind_(context.riemann != nullptr),
        residuals_(place.residuals.view()[0] + place.residuals.slot(place.first_element, 0)),
        pack_size_(place.residuals.slot(lanes, 0)) {
    const auto count = static_cast<Index>(place.cells.size());
    elements_.reserve(pack_count(count));
    for (Index first = 0; first < count; first += lanes) {
      std::array<Index, lanes> pack{};
      for (Index lane = 0; lane < lanes; ++lane) {
        pack[lane] = place.cells[std::min(first + lane, count - 1)];
      }
      elements_.emplace_back(context.mesh, pack, columns_.width);
      if (form_ != nullptr) {
        velocity_rows_.push_back(Element::corner_rows(context.mesh, pack, dimension + 1));
      }
    }
    energies_.resize(velocity_rows_.size());
    const std::vector<int> vectors = vectors_of_flux(context.model);
    for (int k = 0; k < columns_.width - columns_.hoop_fluxes; ++k) {
      for (int axis = 0; axis < dimension; ++axis) {
        hoop_terms_[vectors[k] + axis] = {columns_.hoop_fluxes + k, axis};
      }
    }
  }

  [[nodiscard]] CornerWeights weights(Index number, int corner) const final {
    const Element& here = element(number);
    Pack drain = (corners - 1.0) / corners * here.dissipation();
    if (here.has_body()) {
      // Near an axis, Rusanov's single coefficient would shorten the step of the upwind levels for nothing.
      Pack surface(0.0);
      for (std::size_t edge = 0; edge < Topology<Form>::edges.size(); ++edge) {
        const auto [from, to] = Topology<Form>::edges[edge];
        surface += from == corner || to == corner ? norm(here.dual_areas()[edge]) : Pack(0.0);
      }
      drain = max(max(is_upwind_ ? Pack(0.0) : drain, 0.5 * surface), here.scaled_plane_drain(corner));
    }
    return {lanes_of(here.lumped_mass(corner))[number % lanes], lanes_of(drain)[number % lanes]};
  }

  [[gnu::flatten]] void share_energy_defects(const PointTable& velocities, std::span<const Index> packs,
                                             Slots& defects, Index first_element) const final {
    struct Velocities {
      Direction mean;
      Pack kinetic;
    };
    for (const Index first : packs) {
      prefetch(residuals_of(first) + 4 * pack_size_, pack_size_);
      const TotalEnergy& energy = energies_[first / lanes];
      Pack defect = energy.residual;
      Nodal kinetic;
      unrolled<corners>([&](auto corner) {
        const ConstBatch residual = residual_at(first, corner);
        const auto node = velocity_rows_[first / lanes][corner].template gather<Velocities>(velocities.column(0));
        kinetic[corner] = dot(node.mean, load<Direction>(residual.components(form_->momentum, dimension), 0)) -
                          node.kinetic * total_mass(*form_, residual, 0);
        defect -= load(residual[form_->energy]) + kinetic[corner];
      });
      unrolled<corners>([&](auto corner) {
        store(defects.view()[0] + defects.slot(first_element + first, corner),
              select(energy.is_by_corner, -kinetic[corner], (1.0 / corners) * defect));
      });
    }
  }

protected:
  using Element = PackedElement<Form>;
  using Nodal = typename Element::Nodal;
  static constexpr int corners = Element::corners;
  static constexpr int dimension = Element::dimension;
  using Direction = Vector<Pack, dimension>;

  static Nodal uniform(const Pack& value) {
    Nodal values;
    unrolled<corners>([&](auto corner) { values[corner] = value; });
    return values;
  }
  static Pack total(const Nodal& values) {
    Pack result = values[0];
    unrolled<corners - 1>([&](auto corner) { result += values[corner + 1]; });
    return result;
  }
  static Pack mean(const Nodal& values) { return (1.0 / corners) * total(values); }
  static Pack highest(const Nodal& values) {
    Pack result = values[0];
    unrolled<corners - 1>([&](auto corner) { result = max(result, values[corner + 1]); });
    return result;
  }

  [[nodiscard]] Index pack_total() const { return static_cast<Index>(elements_.size()); }
  [[nodiscard]] const Element& element(Index first) const { return elements_[first / lanes]; }
  /// That of one corner of a pack, with a component for each variable.
  [[nodiscard]] Batch residual_at(Index first, int corner) const {
    return {residuals_of(first) + corner * width_ * lanes, lanes, width_, lanes};
  }

  /// Calls `visit(first, levels)` for each pack, while the later ones are brought into cache.
  template <class Visit>
  void sweep(const ResidualInput& input, std::span<const Index> packs, const Visit& visit) const {
    for (std::size_t k = 0; k < packs.size(); ++k) {
      const auto ahead = [&](std::size_t by) { return packs[std::min(k + by, packs.size() - 1)]; };
      prefetch(&element(ahead(4)));
      prefetch(residuals_of(ahead(2)), pack_size_);
      element(ahead(2)).prefetch_rows(input.state.column(0), columns_.width);
      visit(packs[k], element(packs[k]).cells().gather(input.levels));
    }
  }

  [[nodiscard]] Pack wave_speed(const Element& element, const NodalState& state) const {
    return highest(element.gather(state.column(columns_.speed)));
  }

  /// The term P h of body_integrals.hpp, for one component of the flux.
  void subtract_hoop_flux(const Element& element, const NodalState& state, int component, Nodal& residual) const {
    if (element.has_body() && hoop_terms_[component].column >= 0) {
      const HoopTerm& term = hoop_terms_[component];
      const Nodal flux = element.gather(state.column(term.column));
      unrolled<corners>(
          [&](auto corner) { residual[corner] -= flux[corner] * element.spreading(corner)[term.axis]; });
    }
  }

  struct Variable {
    Nodal galerkin;
    Nodal values;
    Nodal rates;
  };

  /// For the internal energy, (30) is taken as div(e u) + p div u. The first term is then discretised just as
  /// the masses are, so the result does not depend on the phases' reference energies.
  [[nodiscard]] Variable evaluate(const Element& element, const NodalState& state, int variable) const {
    const auto nodes = element.template gather<NodalVariable<dimension>>(state.column(columns_.variable(variable)));
    Variable result;
    std::array<Direction, corners> flux;
    unrolled<corners>([&](auto corner) {
      flux[corner] = nodes[corner].flux;
      result.values[corner] = nodes[corner].value;
      result.rates[corner] = nodes[corner].rate;
    });
    result.galerkin = element.galerkin(flux);
    subtract_hoop_flux(element, state, variable, result.galerkin);
    // Each node takes its own coefficient.
    const auto add_product = [&](int coefficient_column, const Nodal& divergence) {
      const Nodal coefficient = element.gather(state.column(coefficient_column));
      unrolled<corners>([&](auto corner) { result.galerkin[corner] += coefficient[corner] * divergence[corner]; });
    };
    if (form_ != nullptr && variable == form_->energy) {
      add_product(columns_.primitive + form_->pressure,
                  element.galerkin(state.column(columns_.primitive + form_->velocity)));
    }
    for (int k = 0; k < std::ssize(products_); ++k) {
      if (products_[k].variable == variable) {
        Nodal divergence = element.galerkin(state.column(columns_.auxiliary_flux(products_[k].auxiliary)));
        subtract_hoop_flux(element, state, width_ + products_[k].auxiliary, divergence);
        add_product(columns_.coefficients + k, divergence);
      }
    }
    return result;
  }

  /// Keeps `weight` times the phi^E of (33) for the correction. Elements that are `by_corner` need none: their
  /// residuals hold each corner's total energy in the place of the internal one.
  void keep_total_energy(const NodalState& state, Index first, double weight, const Mask& by_corner) {
    if (form_ != nullptr) {
      energies_[first / lanes] = {weight * total(element(first).galerkin(state.column(columns_.total_energy_flux))),
                                  by_corner};
    }
  }

  const InternalEnergyForm* form_;
  double stabilisation_;
  const std::vector<Product>& products_;
  int width_;
  NodalColumns columns_;

private:
  struct HoopTerm {
    int column = -1;
    int axis = 0;
  };
  struct TotalEnergy {
    Pack residual;
    Mask is_by_corner;
  };

  [[nodiscard]] double* residuals_of(Index first) const { return residuals_ + first / lanes * pack_size_; }

  std::vector<HoopTerm> hoop_terms_; ///< For each component of the flux.
  bool is_upwind_;
  double* residuals_;
  std::ptrdiff_t pack_size_;
  std::vector<Element> elements_;
  std::vector<typename Element::CornerRows> velocity_rows_;
  std::vector<TotalEnergy> energies_;
};

template <template <Shape> class Group>
std::unique_ptr<ElementGroup> make_group(const GroupContext& context, const GroupPlace& place) {
  switch (place.shape) {
  case Shape::segment:
    return std::make_unique<Group<Shape::segment>>(context, place);
  case Shape::triangle:
    return std::make_unique<Group<Shape::triangle>>(context, place);
  case Shape::quadrilateral:
    return std::make_unique<Group<Shape::quadrilateral>>(context, place);
  case Shape::tetrahedron:
    return std::make_unique<Group<Shape::tetrahedron>>(context, place);
  case Shape::hexahedron:
    return std::make_unique<Group<Shape::hexahedron>>(context, place);
  default:
    throw InputError(
        fmt::format("it has no element for a {}, and the mesh has one at {}. Mesh with tetrahedra or "
                    "hexahedra alone, or use finite volumes.",
                    traits_of(place.shape).name,
                    describe(context.mesh.connectivity().centres[place.cells.front()], max_dimension)));
  }
}

} // namespace diphase
