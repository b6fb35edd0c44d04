// A large reservoir at rest.
//
// Fluid that enters has expanded along the tank's isentrope to the speed inside, or to the speed of sound.
// With k = u^2 / 2, that is dp = -rho dk and dm = -m dk / c^2 for each mass, which needs no formula from the
// equation of state. Taking the speed from inside, and not the pressure, stays stable at low Mach numbers.
// Fluid that leaves meets the tank's pressure.

#include <diphase/boundary.hpp>
#include <diphase/pointwise/flow_packs.hpp>
#include <diphase/state_formula.hpp>

namespace diphase {
namespace {

constexpr int expansion_steps = 16;

class Tank final : public Boundary {
public:
  Tank(const Options& options, const Context& context)
      : model_(context.model), flow_(model_.require<FlowVariables>()),
        at_rest_(model_, options.variables(), options.where(), "state in the tank"),
        cones_(batch_size, model_.dimension() + 1), trial_(batch_size, model_.width()),
        conserved_(batch_size, model_.width()), recovered_(batch_size, model_.width()), kinetic_(batch_size, 3) {
    for (const NamedFormula& variable : options.variables()) {
      if (variable.name.starts_with("velocity")) {
        throw InputError(variable.where, "the fluid in a tank is at rest. Remove its velocity, or use 'inflow'.");
      }
    }
  }

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    at_rest_.evaluate(points.positions, points.time, outer);
    for_each_batch(outer.size(), [&](Index first, Index count) {
      const ConstBatch inner = points.inner.slice(first, count);
      const ConstBatch normals = points.normals.slice(first, count);
      for (Index i = 0; i < count; i += lanes) {
        const Pack inward = max(-normal_velocity(flow_, inner, normals, i), 0.0);
        store(kinetic_[wanted] + i, 0.5 * inward * inward);
        store(kinetic_[reached] + i, Pack(0.0));
      }
      for (int left = expansion_steps; left > 0; --left) {
        expand(left, outer.slice(first, count));
      }
      set_velocity(inner, normals, outer.slice(first, count));
    });
  }

private:
  enum Kinetic : std::uint8_t { wanted, reached, increment };

  [[nodiscard]] Pack squared_sound_speed(Index i) const {
    const Pack speed = load(cones_[model_.dimension()] + i);
    return speed * speed;
  }

  /// Moves `trial_` from `state` by a share of the increment, along the slope at `trial_` itself.
  void move_trial(ConstBatch state, double share) const {
    for (Index i = 0; i < state.size(); i += lanes) {
      const Pack step = share * load(kinetic_[increment] + i);
      store(trial_[flow_.pressure] + i, load(state[flow_.pressure] + i) - step * total_mass(flow_, trial_, i));
      for (const int mass : flow_.masses) {
        store(trial_[mass] + i, load(state[mass] + i) - step * load(trial_[mass] + i) / squared_sound_speed(i));
      }
    }
  }

  /// One step of the midpoint rule.
  void expand(int steps_left, Batch state) const {
    const Index count = state.size();
    const Batch trial = trial_.first(count);
    copy(state, trial);
    model_.wave_cones(trial, cones_.first(count));
    for (Index i = 0; i < count; i += lanes) {
      const Pack so_far = load(kinetic_[reached] + i);
      const Pack to_sonic = max(0.5 * squared_sound_speed(i) - so_far, 0.0);
      store(kinetic_[increment] + i, min((load(kinetic_[wanted] + i) - so_far) / steps_left, 0.5 * to_sonic));
    }
    move_trial(state, 0.5);
    model_.wave_cones(trial, cones_.first(count));
    move_trial(state, 1.0);

    // A liquid can step past the end of its isentrope. Such a state does not survive the round trip.
    model_.to_conserved(trial, conserved_.first(count));
    model_.to_primitive(conserved_.first(count), recovered_.first(count));
    for (Index i = 0; i < count; i += lanes) {
      const Pack pressure = load(trial[flow_.pressure] + i);
      const Mask is_real = abs(load(recovered_[flow_.pressure] + i) - pressure) <= 1e-3 * abs(pressure);
      for (int variable = 0; variable < state.width(); ++variable) {
        store(state[variable] + i, select(is_real, load(trial[variable] + i), load(state[variable] + i)));
      }
      store(kinetic_[reached] + i,
            load(kinetic_[reached] + i) + select(is_real, load(kinetic_[increment] + i), 0.0));
    }
  }

  void set_velocity(ConstBatch inner, ConstBatch normals, Batch outer) const {
    for (Index i = 0; i < outer.size(); i += lanes) {
      const Pack speed = sqrt(2.0 * load(kinetic_[reached] + i));
      for (int axis = 0; axis < normals.width(); ++axis) {
        store(outer[flow_.velocity + axis] + i, -speed * load(normals[axis] + i));
      }
      const Mask leaves = normal_velocity(flow_, inner, normals, i) > 0.0;
      for (int variable = 0; variable < outer.width(); ++variable) {
        if (variable != flow_.pressure) {
          store(outer[variable] + i, select(leaves, load(inner[variable] + i), load(outer[variable] + i)));
        }
      }
    }
  }

  const Model& model_;
  const FlowVariables& flow_;
  mutable StateFormula at_rest_;
  mutable Buffer cones_;
  mutable Buffer trial_;
  mutable Buffer conserved_;
  mutable Buffer recovered_;
  mutable Buffer kinetic_;
};

std::vector<Plugin> plugins() {
  return {declare<Boundary, Tank>({.name = "tank",
                                   .summary = "A reservoir at rest, from which fluid enters isentropically.",
                                   .variable_keys = "The fields of the state in the tank, as in [[initial]].",
                                   .needs = {{Kind::model, FlowVariables::name}},
                                   .trials = {"options = { density = 2, pressure = 3 }"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
