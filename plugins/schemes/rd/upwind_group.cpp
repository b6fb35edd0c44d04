// Residuals that dissipate each wave at its own speed, so that a material interface at rest stays as it is.
//
// The two lower levels are those of the model's Riemann solver on the median dual cells. With the area vector n_ij
// of the face between the corners i and j, and the solver's flux F* across it,
//
//   phi_i = sum over j of |n_ij| F* - F_i . n_ij.
//
// These add up to the same total as Galerkin's residuals, so any mix of levels is conservative.
#include "dual_steps.hpp"
#include "edge_reconstruction.hpp"
#include "galerkin_group.hpp"

namespace diphase {
namespace {

template <Shape Form>
class UpwindGroup final : public GalerkinGroup<Form> {
  using Base = GalerkinGroup<Form>;
  using Base::columns_, Base::form_, Base::products_, Base::width_;
  using Base::corners, Base::dimension, Base::element, Base::mean, Base::uniform;
  using typename Base::Direction, typename Base::Element, typename Base::Nodal;

  static constexpr auto edges = Topology<Form>::edges;
  static constexpr Index faces_in_pack = edges.size() * lanes;
  static constexpr std::size_t packs_in_batch = batch_size / faces_in_pack;

public:
  UpwindGroup(const GroupContext& context, const GroupPlace& place)
      : Base(context, place), cell_vertices_(context.mesh.elements().cell_vertices), riemann_(*context.riemann),
        flow_(context.model.find<FlowVariables>()), flux_width_(context.model.flux_width()),
        volume_flux_(context.model.variables().auxiliary.components_of("volume")),
        rows_{PointTable(batch_size, width_), PointTable(batch_size, width_)},
        sides_{Buffer(batch_size, width_), Buffer(batch_size, width_)}, normals_(batch_size, dimension),
        areas_(batch_size, 1), fluxes_(batch_size, riemann_.sides() * flux_width_), dual_(flux_width_),
        steps_(context.has_steps ? std::make_unique<DualSteps>(context.mesh, context.model) : nullptr) {}

  void find_residuals(const ResidualInput& input, std::span<const Index> packs) override {
    const double weight = input.start != nullptr ? 0.5 : 1.0;
    dual_packs_.clear();
    this->sweep(input, packs, [&](Index first, const Pack& levels) {
      const Pack share = level::share_of_full(levels);
      if (any(share > 0.0)) {
        input.start != nullptr ? find_galerkin_residuals<true>(input.state, first)
                               : find_galerkin_residuals<false>(input.state, first);
      }
      this->keep_total_energy(input.state, first, weight, share == 0.0);
      if (any(share < 1.0)) {
        dual_packs_.push_back(first);
      }
    });

    for (std::size_t done = 0; done < dual_packs_.size(); done += packs_in_batch) {
      const auto some = std::span(dual_packs_).subspan(done, std::min(packs_in_batch, dual_packs_.size() - done));
      const Index count = static_cast<Index>(some.size()) * faces_in_pack;
      for (Index i = 0; i < count; i += faces_in_pack) {
        line_up_faces(input, some[i / faces_in_pack], i);
      }
      riemann_.evaluate(rows_[0].read(0, sides_[0].first(count)), rows_[1].read(0, sides_[1].first(count)),
                        normals_.first(count), fluxes_.first(count));
      for (Index i = 0; i < count; i += faces_in_pack) {
        sum_faces(input.state, some[i / faces_in_pack], i);
        blend_in(input, some[i / faces_in_pack], weight);
      }
    }
  }

private:
  /// The jump term as sound takes it: each corner loses a small parcel of the element's mean state, and an impulse.
  struct Damping {
    Pack carried;                         ///< The speed at which every variable is damped besides.
    Nodal volume;                         ///< theta J(p) / (rho c), where J is the jump term at unit speed.
    std::array<Nodal, dimension> impulse; ///< theta rho c J(u)
    Nodal work;
    Pack density;
  };

  [[nodiscard]] Damping find_damping(const Element& here, const NodalState& state) const {
    const auto primitive = [&](int component) { return state.column(columns_.primitive + component); };
    Damping damping{this->highest(here.gather(state.column(columns_.drift))), uniform(0.0), {}, {}, Pack(0.0)};
    for (const int mass : flow_->masses) {
      damping.density += mean(here.gather(primitive(mass)));
    }
    const Pack impedance = damping.density * this->highest(here.gather(state.column(columns_.spread)));
    const Nodal pressure = here.gather(primitive(flow_->pressure));
    here.add_jump(primitive(flow_->pressure), pressure, this->stabilisation_ / impedance, damping.volume);
    unrolled<corners>([&](auto corner) { damping.work[corner] = mean(pressure) * damping.volume[corner]; });
    unrolled<dimension>([&](auto axis) {
      const Nodal velocity = here.gather(primitive(flow_->velocity + axis));
      damping.impulse[axis] = uniform(0.0);
      here.add_jump(primitive(flow_->velocity + axis), velocity, this->stabilisation_ * impedance,
                    damping.impulse[axis]);
      if (form_ == nullptr) {
        add(mean(velocity), damping.impulse[axis], damping.work);
      }
    });
    return damping;
  }

  static void add(const Pack& factor, const Nodal& values, Nodal& sum) {
    unrolled<corners>([&](auto corner) { sum[corner] += factor * values[corner]; });
  }

  void add_damping(const Element& here, const NodalState& state, const Damping& damping, int variable,
                   const Nodal& values, Nodal& residual) const {
    add(mean(values), damping.volume, residual);
    if (const int axis = variable - flow_->momentum; axis >= 0 && axis < dimension) {
      add(1.0, damping.impulse[axis], residual);
    }
    for (std::size_t k = 0; k < flow_->energies.size(); ++k) {
      if (flow_->energies[k] == variable) {
        const Pack mass_fraction =
            flow_->energies.size() == 1
                ? Pack(1.0)
                : mean(here.gather(state.column(columns_.value(flow_->masses[k])))) / damping.density;
        add(mass_fraction, damping.work, residual);
      }
    }
    for (int k = 0; k < std::ssize(products_); ++k) {
      if (products_[k].variable == variable && std::ranges::count(volume_flux_, products_[k].auxiliary) > 0) {
        const Nodal coefficient = here.gather(state.column(columns_.coefficients + k));
        unrolled<corners>([&](auto corner) { residual[corner] += coefficient[corner] * damping.volume[corner]; });
      }
    }
  }

  /// (18). A model with several velocities has all its variables damped at the speed of its fastest wave.
  template <bool IsCorrector>
  [[gnu::flatten]] void find_galerkin_residuals(const NodalState& state, Index first) {
    constexpr double weight = IsCorrector ? 0.5 : 1.0;
    const Element& here = element(first);
    Damping damping;
    if (flow_ != nullptr) {
      damping = find_damping(here, state);
    } else {
      damping.carried = this->wave_speed(here, state);
    }
    for (int variable = 0; variable < width_; ++variable) {
      const auto known = this->evaluate(here, state, variable);
      Nodal residual = known.galerkin;
      if constexpr (IsCorrector) {
        here.add_mass_correction(known.rates, 1.0 / weight, residual);
      }
      here.add_jump(state.column(columns_.value(variable)), known.values, this->stabilisation_ * damping.carried,
                    residual);
      if (flow_ != nullptr) {
        add_damping(here, state, damping, variable, known.values, residual);
      }
      unrolled<corners>(
          [&](auto corner) { store(this->residual_at(first, corner)[variable], weight * residual[corner]); });
    }
  }

  /// Puts the faces of a pack's dual cells in the scratch from the point `i`, a pack for each edge.
  void line_up_faces(const ResidualInput& input, Index first, Index i) {
    const Element& here = element(first);
    const auto vectors = here.dual_areas();
    for (std::size_t edge = 0; edge < edges.size(); ++edge, i += lanes) {
      const Pack area = norm(vectors[edge]);
      store(areas_[0] + i, area);
      store(normals_.view(), i, (1.0 / area) * vectors[edge]);
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index cell = here.cells()[lane];
        const std::array ends{cell_vertices_[cell][edges[edge].first], cell_vertices_[cell][edges[edge].second]};
        for (int side = 0; side < 2; ++side) {
          double* state = rows_[side].row(i + lane);
          if (input.levels[cell] > level::first_order && input.levels[cell] < level::full) {
            input.edges->extrapolate(ends[side], ends[1 - side], state);
          } else {
            for (int k = 0; k < width_; k += lanes) {
              store(state + k, load(input.state.primitive(ends[side]) + k));
            }
          }
        }
        if (dimension == 1 && steps_) {
          steps_->pass(cell, input.state, {rows_[0].row(i + lane), rows_[1].row(i + lane)}, i + lane);
        }
      }
    }
  }

  /// Fills `dual_` from the fluxes that start at the point `i`.
  [[gnu::flatten]] void sum_faces(const NodalState& state, Index first, Index i) {
    const Element& here = element(first);
    const int right = fluxes_.width() - flux_width_;
    for (int k = 0; k < flux_width_; ++k) {
      const int column = k >= width_                              ? columns_.auxiliary_flux(k - width_)
                         : form_ != nullptr && k == form_->energy ? columns_.total_energy_flux
                                                                  : columns_.variable(k);
      const auto own = here.template gather<Direction>(state.column(column));
      Nodal sum = uniform(0.0);
      unrolled<edges.size()>([&](auto edge) {
        const Index face = i + edge * lanes;
        const auto normal = load<Direction>(normals_, face);
        const Pack area = load(areas_[0] + face);
        sum[edges[edge].first] += area * (load(fluxes_[k] + face) - dot(own[edges[edge].first], normal));
        sum[edges[edge].second] -= area * (load(fluxes_[right + k] + face) - dot(own[edges[edge].second], normal));
      });
      if (here.has_body()) {
        unrolled<corners>([&](auto corner) {
          sum[corner] +=
              dot(own[corner], here.spreading(corner)) + (steps_ ? load(steps_->gains(corner, k) + i) : Pack(0.0));
        });
        this->subtract_hoop_flux(here, state, k, sum);
      }
      dual_[k] = sum;
    }
    for (int k = 0; k < std::ssize(products_); ++k) {
      const Nodal coefficient = here.gather(state.column(columns_.coefficients + k));
      unrolled<corners>([&](auto corner) {
        dual_[products_[k].variable][corner] +=
            coefficient[corner] * dual_[width_ + products_[k].auxiliary][corner];
      });
    }
  }

  /// Where `dual_` is blended with Galerkin's residual, its energy must be the internal one too.
  void take_out_kinetic_energy(const Element& here, const NodalState& state, const Mask& where) {
    const auto velocity = here.template gather<Direction>(state.column(columns_.primitive + form_->velocity));
    unrolled<corners>([&](auto corner) {
      Pack kinetic(0.0);
      unrolled<dimension>(
          [&](auto axis) { kinetic += velocity[corner][axis] * dual_[form_->momentum + axis][corner]; });
      for (const int mass : form_->masses) {
        kinetic -= 0.5 * dot(velocity[corner], velocity[corner]) * dual_[mass][corner];
      }
      dual_[form_->energy][corner] -= select(where, kinetic, 0.0);
    });
  }

  [[gnu::flatten]] void blend_in(const ResidualInput& input, Index first, double weight) {
    const Pack levels = element(first).cells().gather(input.levels);
    if (const Mask is_blend = levels > level::limited && levels < level::full; form_ != nullptr && any(is_blend)) {
      take_out_kinetic_energy(element(first), input.state, is_blend);
    }
    for (int variable = 0; variable < width_; ++variable) {
      unrolled<corners>([&](auto corner) {
        double* slot = this->residual_at(first, corner)[variable];
        store(slot, level::blend<Pack>(levels, load(slot), weight * dual_[variable][corner]));
      });
    }
  }

  const Adjacency& cell_vertices_;
  const RiemannFlux& riemann_;
  const FlowVariables* flow_;
  int flux_width_;
  std::vector<int> volume_flux_; ///< The auxiliary flux that is the velocity, if there is one.
  std::vector<Index> dual_packs_;

  // For a batch of faces.
  std::array<PointTable, 2> rows_;
  std::array<Buffer, 2> sides_;
  Buffer normals_;
  Buffer areas_;
  Buffer fluxes_;

  std::vector<Nodal> dual_; ///< The residuals of one pack, for each component of the flux.
  std::unique_ptr<DualSteps> steps_;
};

} // namespace

std::unique_ptr<ElementGroup> make_upwind_group(const GroupContext& context, const GroupPlace& place) {
  return make_group<UpwindGroup>(context, place);
}

} // namespace diphase
