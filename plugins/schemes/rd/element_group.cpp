#include "element_group.hpp"

#include "blending.hpp"
#include "element.hpp"

#include <fmt/core.h>

namespace diphase {
namespace {

template <Shape Form>
class Group final : public ElementGroup {
  using Element = PackedElement<Form>;
  using Nodal = typename Element::Nodal;
  static constexpr int corners = Element::corners;
  static constexpr int dimension = Element::dimension;

public:
  Group(const GroupContext& context, std::span<const Index> cells, Slots slots)
      : form_(context.form), stabilisation_(context.stabilisation), products_(context.model.variables().products),
        width_(context.model.width()), flux_width_(context.model.flux_width()), slots_(slots),
        blending_(context.model, context.form, context.limiter, corners), mean_states_(batch_size, width_),
        blended_(batch_size, corners * width_) {
    const auto count = static_cast<Index>(cells.size());
    elements_.reserve(pack_count(count));
    for (Index first = 0; first < count; first += lanes) {
      std::array<Index, lanes> pack{};
      for (Index lane = 0; lane < lanes; ++lane) {
        pack[lane] = cells[std::min(first + lane, count - 1)];
      }
      elements_.emplace_back(context.mesh, pack);
    }
    total_energy_residuals_.resize(elements_.size());
  }

  void write_weights(Batch slots) const override {
    for (Index first = 0; first < std::ssize(elements_) * lanes; first += lanes) {
      Nodal drain;
      drain.fill((corners - 1.0) / corners * element(first).dissipation());
      store_nodal(slots[0], first, element(first).lumped_mass());
      store_nodal(slots[1], first, drain);
    }
  }

  void find_residuals(const ResidualInput& input, std::span<const Index> packs, Batch residuals) override {
    blended_packs_.clear();
    for (const Index first : packs) {
      const Pack levels = element(first).cells().gather(input.levels);
      find_linear_residuals(input, first, levels, residuals);
      if (any(levels == level::blended)) {
        blended_packs_.push_back(first);
      }
    }
    for_each_batch(blended_packs_, [&](std::span<const Index> some) {
      const Index count = static_cast<Index>(some.size()) * lanes;
      for (Index i = 0; i < count; i += lanes) {
        prepare_blending(input, some[i / lanes], i, residuals);
      }
      blending_.replace_with_change(mean_states_.first(count), blended_.first(count));
      for (Index i = 0; i < count; i += lanes) {
        finish_blending(input, some[i / lanes], i, residuals);
      }
    });
  }

  [[gnu::flatten]] void share_energy_defects(ConstBatch velocities, std::span<const Index> packs,
                                             Batch residuals) const override {
    for (const Index first : packs) {
      Pack defect = total_energy_residuals_[first / lanes] - total(load_nodal(residuals[form_->energy], first));
      for (int axis = 0; axis < dimension; ++axis) {
        defect -=
            inner(element(first).gather(velocities[axis]), load_nodal(residuals[form_->momentum + axis], first));
      }
      const Nodal kinetic = element(first).gather(velocities[dimension]);
      for (const int mass : form_->masses) {
        defect += inner(kinetic, load_nodal(residuals[mass], first));
      }
      store_nodal(residuals[width_], first, uniform((1.0 / corners) * defect));
    }
  }

private:
  static Nodal uniform(const Pack& value) {
    Nodal values;
    unrolled<corners>([&](auto corner) { values[corner] = value; });
    return values;
  }
  static Pack inner(const Nodal& a, const Nodal& b) {
    Pack result(0.0);
    unrolled<corners>([&](auto corner) { result += a[corner] * b[corner]; });
    return result;
  }
  static Pack total(const Nodal& values) { return inner(values, uniform(1.0)); }
  /// a x + b y
  static Nodal combine(const Pack& a, const Nodal& x, const Pack& b, const Nodal& y) {
    Nodal result;
    unrolled<corners>([&](auto corner) { result[corner] = a * x[corner] + b * y[corner]; });
    return result;
  }

  [[nodiscard]] const Element& element(Index first) const { return elements_[first / lanes]; }

  [[nodiscard]] Nodal load_nodal(const double* slots, Index first) const {
    Nodal values;
    unrolled<corners>(
        [&](auto corner) { values[corner] = load(slots + slots_.first + corner * slots_.stride + first); });
    return values;
  }
  void store_nodal(double* slots, Index first, const Nodal& values) const {
    const Slots layout = slots_;
    unrolled<corners>(
        [&](auto corner) { store(slots + layout.first + corner * layout.stride + first, values[corner]); });
  }

  static Pack wave_speed(const Element& element, const NodalState& state) {
    const Nodal speeds = element.gather(state.speed[0]);
    Pack fastest = speeds[0];
    unrolled<corners>([&](auto corner) { fastest = max(fastest, speeds[corner]); });
    return fastest;
  }

  /// For the internal energy, (30) is taken as div(e u) + p div u. The first term is then discretised just as
  /// the masses are, so the result does not depend on the phases' reference energies.
  [[nodiscard]] Nodal galerkin(const Element& element, const NodalState& state, int variable) const {
    Nodal residual = uniform(0.0);
    if (form_ != nullptr && variable == form_->energy) {
      element.add_galerkin(state.primitive.view().components(form_->velocity, dimension), 1, residual);
      const Nodal pressure = element.gather(state.primitive[form_->pressure]);
      unrolled<corners>([&](auto corner) { residual[corner] *= pressure[corner]; });
    }
    for (int k = 0; k < std::ssize(products_); ++k) {
      if (products_[k].variable == variable) {
        // Each node takes its own coefficient, as it does its own pressure above.
        Nodal divergence = uniform(0.0);
        element.add_galerkin(state.fluxes.view().components(width_ + products_[k].auxiliary, 1), flux_width_,
                             divergence);
        const Nodal coefficient = element.gather(state.coefficients[k]);
        unrolled<corners>([&](auto corner) { residual[corner] += coefficient[corner] * divergence[corner]; });
      }
    }
    element.add_galerkin(state.fluxes.view().components(variable, 1), flux_width_, residual);
    return residual;
  }

  /// The rate of change that the predictor found.
  static Nodal predicted_rates(const Element& element, const ResidualInput& input, const Nodal& values,
                               int variable) {
    Nodal rates = element.gather(input.start->advanced[variable]);
    unrolled<corners>([&](auto corner) { rates[corner] = (values[corner] - rates[corner]) * (1.0 / input.step); });
    return rates;
  }

  /// (18) and (20), and the terms of (19) that need no blending. A factor of zero switches a term off.
  [[gnu::flatten]] void find_linear_residuals(const ResidualInput& input, Index first, const Pack& levels,
                                              const Batch residuals) {
    const Element& here = element(first);
    const NodalState& state = input.state;
    const double weight = input.start != nullptr ? 0.5 : 1.0;
    const Pack speed = wave_speed(here, state);
    const Mask is_galerkin = levels == level::galerkin;
    const Pack rusanov_speed = select(is_galerkin, 0.0, speed);
    const Pack jump_factor = select(levels == level::rusanov, 0.0, stabilisation_ * speed);
    const Pack mass_factor = select(is_galerkin, 1.0 / weight, 0.0);
    const bool needs_rusanov = !all(is_galerkin);

    for (int variable = 0; variable < residuals.width() - 1; ++variable) {
      Nodal residual = galerkin(here, state, variable);
      const Nodal values = here.gather(state.advanced[variable]);
      here.add_jump(state.advanced[variable], values, jump_factor, residual);
      if (needs_rusanov) {
        here.add_rusanov(values, rusanov_speed, residual);
      }
      if (input.start != nullptr) {
        here.add_mass_correction(predicted_rates(here, input, values, variable), mass_factor, residual);
      }
      unrolled<corners>([&](auto corner) { residual[corner] *= weight; });
      store_nodal(residuals[variable], first, residual);
    }
    if (form_ != nullptr) {
      Nodal energy = uniform(0.0);
      here.add_galerkin(state.total_energy_flux, 1, energy);
      total_energy_residuals_[first / lanes] = weight * total(energy);
    }
  }

  [[nodiscard]] Nodal rusanov(const Element& here, const NodalState& state, const Pack& speed, int variable) const {
    Nodal residual = galerkin(here, state, variable);
    here.add_rusanov(here.gather(state.advanced[variable]), speed, residual);
    return residual;
  }

  void add_where(const Mask& mask, const Nodal& change, double* slots, Index first) const {
    Nodal residual = load_nodal(slots, first);
    unrolled<corners>([&](auto k) { residual[k] = select(mask, residual[k] + change[k], residual[k]); });
    store_nodal(slots, first, residual);
  }

  /// Lines up the pack's mean state and its whole Rusanov residual (17) at point `i` of the scratch. In the
  /// corrector, it also swaps the predictor's half of the residual for this level's own.
  [[gnu::flatten]] void prepare_blending(const ResidualInput& input, Index first, Index i, const Batch residuals) {
    const Element& here = element(first);
    const Mask is_blended = here.cells().gather(input.levels) == level::blended;
    const NodalState& start = input.start != nullptr ? *input.start : input.state;
    const Pack speed = wave_speed(here, input.state);
    const Pack start_speed = wave_speed(here, start);
    if (const Batch gradients = blending_.basis_gradients(); gradients.size() > 0) {
      store(gradients, i, here.basis_gradients());
    }
    for (int variable = 0; variable < width_; ++variable) {
      store(mean_states_[variable] + i, (1.0 / corners) * total(here.gather(input.state.primitive[variable])));
      Nodal whole = rusanov(here, input.state, speed, variable);
      if (input.start != nullptr) {
        Nodal earlier = rusanov(here, start, start_speed, variable);
        const Nodal rates = predicted_rates(here, input, here.gather(input.state.advanced[variable]), variable);
        whole = combine(0.5, whole, 0.5, earlier);
        unrolled<corners>([&](auto corner) { whole[corner] += here.lumped_mass()[corner] * rates[corner]; });

        here.add_jump(start.advanced[variable], here.gather(start.advanced[variable]), stabilisation_ * start_speed,
                      earlier);
        add_where(is_blended, combine(0.5, earlier, -0.5, load_nodal(input.predicted[variable], first)),
                  residuals[variable], first);
      }
      unrolled<corners>([&](auto corner) { store(blended_[corner * width_ + variable] + i, whole[corner]); });
    }
  }

  [[gnu::flatten]] void finish_blending(const ResidualInput& input, Index first, Index i,
                                        const Batch residuals) const {
    const Mask is_blended = element(first).cells().gather(input.levels) == level::blended;
    for (int variable = 0; variable < width_; ++variable) {
      Nodal change;
      unrolled<corners>([&](auto corner) { change[corner] = load(blended_[corner * width_ + variable] + i); });
      add_where(is_blended, change, residuals[variable], first);
    }
  }

  const InternalEnergyForm* form_;
  double stabilisation_;
  const std::vector<Product>& products_;
  int width_;
  int flux_width_;
  Slots slots_;
  std::vector<Element> elements_;
  std::vector<Pack> total_energy_residuals_; ///< The phi^E of (33).

  Blending blending_;
  std::vector<Index> blended_packs_;
  Buffer mean_states_;
  Buffer blended_;
};

} // namespace

std::unique_ptr<ElementGroup> make_element_group(const GroupContext& context, Shape shape,
                                                 std::span<const Index> cells, Slots slots) {
  switch (shape) {
  case Shape::segment:
    return std::make_unique<Group<Shape::segment>>(context, cells, slots);
  case Shape::triangle:
    return std::make_unique<Group<Shape::triangle>>(context, cells, slots);
  case Shape::quadrilateral:
    return std::make_unique<Group<Shape::quadrilateral>>(context, cells, slots);
  case Shape::tetrahedron:
    return std::make_unique<Group<Shape::tetrahedron>>(context, cells, slots);
  case Shape::hexahedron:
    return std::make_unique<Group<Shape::hexahedron>>(context, cells, slots);
  default:
    throw InputError(fmt::format("it has no element for a {}, and the mesh has one at {}. Mesh with tetrahedra or "
                                 "hexahedra alone, or use finite volumes.",
                                 traits_of(shape).name,
                                 describe(context.mesh.connectivity().centres[cells.front()], max_dimension)));
  }
}

} // namespace diphase
