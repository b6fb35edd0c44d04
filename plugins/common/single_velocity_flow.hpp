// Inviscid flow of one or more phases that share a velocity and a pressure.
//
//   d(m_k)/dt   + div(m_k u)         = 0     m_k = alpha_k rho_k is the partial density of phase k,
//   d(rho u)/dt + div(rho u u + p I) = 0     rho = sum m_k,
//   dE/dt       + div((E + p) u)     = 0     E = e + rho u^2 / 2.
//
// `Closure` relates the internal energy e to the partial densities and the pressure: in closed form like
// StiffenedMixture, or by the batch like IteratedMixture.
#pragma once

#include "common/closure.hpp"
#include "common/flow_wave_curves.hpp"
#include "common/flow_waves.hpp"

#include <diphase/capabilities/internal_energy_form.hpp>
#include <diphase/pointwise/model.hpp>

#include <numeric>

namespace diphase {

template <int Dim, class Closure>
class SingleVelocityFlow {
public:
  static constexpr int dimension = Dim;
  static constexpr int phase_count = Closure::phase_count;

  template <class Real>
  using Conserved = FlowConserved<Real, Dim, phase_count>;

  template <class Real>
  struct Primitive {
    std::array<Real, phase_count> mass;
    Vector<Real, Dim> velocity;
    Real pressure;
  };

  /// A state with what the closure has found for it, if that iterates. See pointwise/completion.hpp.
  template <class State, class Solution>
  struct Solved : State {
    struct Nothing {};
    [[no_unique_address]] std::conditional_t<Closure::iterates, Solution, Nothing> solution;
  };
  template <class Real>
  using ConservedInput = Solved<Conserved<Real>, Real>;
  template <class Real>
  using PrimitiveInput = Solved<Primitive<Real>, ThermalState<Real, phase_count>>;

  explicit SingleVelocityFlow(Closure closure) : closure_(std::move(closure)) {}

  void complete_conserved(Batch inputs) const {
    const Batch solutions = inputs.components(width_of<Conserved<Pack>>, 1);
    transform<Conserved<Pack>>(solutions, internal_energy<Pack>, inputs);
    closure_.find_pressures(inputs.components(0, phase_count), solutions[0], solutions[0]);
  }

  void complete_primitive(Batch inputs) const {
    constexpr int width = width_of<Primitive<Pack>>;
    closure_.find_states(inputs.components(0, phase_count), inputs[phase_count + Dim],
                         inputs.components(width, inputs.width() - width));
  }

  template <class Real>
  [[nodiscard]] Primitive<Real> primitive(const ConservedInput<Real>& state) const {
    if constexpr (Closure::iterates) {
      return {state.mass, velocity(state), state.solution};
    } else {
      return {state.mass, velocity(state), closure_.pressure(state.mass, internal_energy(state))};
    }
  }

  template <class Real>
  [[nodiscard]] Conserved<Real> conserved(const PrimitiveInput<Real>& state) const {
    const Vector<Real, Dim> momentum = sum(state.mass) * state.velocity;
    return {state.mass, momentum, thermal(state).internal_energy + 0.5 * dot(momentum, state.velocity)};
  }

  template <class Real>
  [[nodiscard]] Conserved<Real> flux(const PrimitiveInput<Real>& state, const Vector<Real, Dim>& normal) const {
    const Real speed = dot(state.velocity, normal);
    return transport(conserved(state), speed, state.pressure, state.pressure * speed, normal);
  }

  template <class Real>
  [[nodiscard]] WaveCone<Real, Dim> wave_cone(const PrimitiveInput<Real>& state) const {
    return {state.velocity, thermal(state).sound_speed};
  }

  template <class Real>
  [[nodiscard]] auto conditions(const ConservedInput<Real>& state) const {
    const auto has_mass = sum(state.mass) > 0.0 && min(state.mass.front(), state.mass.back()) >= 0.0;
    if constexpr (Closure::iterates) {
      return std::array{has_mass, abs(state.solution) < HUGE_VAL};
    } else {
      return std::array{has_mass, closure_.has_pressure(state.mass, internal_energy(state))};
    }
  }

  /// Bacigaluppi et al., §4. The operations are ordered so that mirrored states give exactly the mirrored flux:
  /// a limiter would otherwise blow round-off up into a visible asymmetry.
  template <class Real>
  [[nodiscard]] Conserved<Real> hllc_flux(const PrimitiveInput<Real>& left, const PrimitiveInput<Real>& right,
                                          const Vector<Real, Dim>& normal) const {
    const auto [outer_left, outer_right, s_star] = hllc_speeds(left, right, normal);

    // The face lies on one side of the contact. Beyond that side's outer wave too, `wave` is zero.
    const auto from_left = s_star >= 0.0;
    const Conserved<Real> upwind = select(from_left, conserved(left), conserved(right));
    const auto [u, s, swept] = select(from_left, outer_left, outer_right);
    const Real p = select(from_left, left.pressure, right.pressure);
    const Real wave = select(from_left, min(outer_left.speed, 0.0), max(outer_right.speed, 0.0));

    // F + wave (U* - U), with the star state (50) per unit volume.
    const Real shift = wave / (s - s_star) * (s_star - u);
    return transport(upwind, u + shift, p + shift * swept, p * u + shift * (swept * s_star + p), normal);
  }

  template <class Real>
  [[nodiscard]] HllcFan<Real, Conserved<Real>> hllc_waves(const PrimitiveInput<Real>& left,
                                                          const PrimitiveInput<Real>& right,
                                                          const Vector<Real, Dim>& normal) const {
    const HllcSpeeds<Real> speeds = hllc_speeds(left, right, normal);
    // U* - U, from (50). It has the form of a flux.
    const auto to_star = [&](const PrimitiveInput<Real>& state, const OuterWave<Real>& outer) {
      const Real growth = (speeds.contact - outer.flow) / (outer.speed - speeds.contact);
      return transport(conserved(state), growth, growth * outer.swept,
                       growth * (outer.swept * speeds.contact + state.pressure), normal);
    };
    const Conserved<Real> first = to_star(left, speeds.left);
    const Conserved<Real> last = to_star(right, speeds.right);
    const Real density = 0.5 * (sum(left.mass) + sum(right.mass));
    const Real speed = 0.5 * (speeds.right.speed - speeds.left.speed);
    Conserved<Real> scales{{}, {}, density * speed * speed};
    scales.mass.fill(density);
    scales.momentum.components.fill(density * speed);
    return {{speeds.left.speed, speeds.contact, speeds.right.speed},
            {first, (conserved(right) - conserved(left)) - (first - last), Conserved<Real>{} - last},
            scales};
  }

  template <class Real>
  [[nodiscard]] FlowWaves<Real, Dim, phase_count> waves(const PrimitiveInput<Real>& state,
                                                        const Vector<Real, Dim>& direction) const {
    return {state.mass, state.velocity, thermal(state).sound_speed, thermal(state).energy_derivatives, direction};
  }

  explicit operator InternalEnergyForm() const { return {operator FlowVariables()}; }

  explicit operator FlowVariables() const {
    return {.masses = mass_components(),
            .momentum = phase_count,
            .energy = phase_count + Dim,
            .velocity = phase_count,
            .pressure = phase_count + Dim};
  }

protected:
  template <class Real>
  [[nodiscard]] ThermalState<Real, phase_count> thermal(const PrimitiveInput<Real>& state) const {
    if constexpr (Closure::iterates) {
      return state.solution;
    } else {
      return closure_.thermal_state(state.mass, state.pressure);
    }
  }

  template <class Real>
  [[nodiscard]] static Real internal_energy(const Conserved<Real>& state) {
    return state.energy - 0.5 * dot(state.momentum, velocity(state));
  }

  /// The fields that every such model has.
  template <class Real>
  struct FlowFields {
    Real density;
    Vector<Real, Dim> velocity;
    Real pressure;
  };

  template <class Real>
  [[nodiscard]] static FlowFields<Real> flow_fields(const PrimitiveInput<Real>& state) {
    return {sum(state.mass), state.velocity, state.pressure};
  }

  template <class Real>
  [[nodiscard]] FlowFields<Real> flow_scales(const PrimitiveInput<Real>& state) const {
    const Real c = thermal(state).sound_speed;
    FlowFields<Real> scales{sum(state.mass), {}, sum(state.mass) * c * c};
    scales.velocity.components.fill(c);
    return scales;
  }

  /// Takes the names of the partial densities, and the fields that follow FlowFields.
  [[nodiscard]] static Variables flow_variables(const std::vector<Quantity>& masses,
                                                const std::vector<Quantity>& more_fields) {
    const auto joined = [](std::vector<Quantity> first, const std::vector<Quantity>& second) {
      first.insert(first.end(), second.begin(), second.end());
      return Layout(Dim, first);
    };
    const Quantity velocity{"velocity", "m/s", true};
    const Quantity pressure{"pressure", "Pa"};
    std::vector<Total> rates{{"mass_flow", mass_components()}, {"energy_flow", {phase_count + Dim}}};
    for (int axis = 0; axis < Dim; ++axis) {
      rates.push_back({std::string("force_") + axis_names[axis], {phase_count + axis}});
    }
    return {.conserved = joined(masses, {{"momentum", "kg/(m² s)", true}, {"total_energy", "J/m³"}}),
            .primitive = joined(masses, {velocity, pressure}),
            .fields = joined({{"density", "kg/m³"}, velocity, pressure}, more_fields),
            .totals = {{"mass", mass_components()}, {"energy", {phase_count + Dim}}},
            .boundary_rates = rates,
            .conditions = {phase_count > 1 ? "no partial density < 0, and density > 0" : "density > 0",
                           Closure::condition},
            .compared = {"density", "velocity", "pressure"},
            .watched = {"density", "pressure"}};
  }

  /// A fluid is at rest unless the case says otherwise.
  [[nodiscard]] static Vector<double, Dim> given_velocity(const GivenFields& given) {
    Vector<double, Dim> velocity{};
    for (int axis = 0; axis < Dim; ++axis) {
      velocity[axis] = given.find(std::string("velocity_") + axis_names[axis]).value_or(0.0);
    }
    return velocity;
  }

private:
  template <class Real>
  struct OuterWave {
    Real flow; ///< The normal velocity before it.
    Real speed;
    Real swept; ///< rho (speed - flow)
  };

  template <class Real>
  struct HllcSpeeds {
    OuterWave<Real> left;
    OuterWave<Real> right;
    Real contact;
  };

  /// With Davis's estimates of the outer speeds.
  template <class Real>
  [[nodiscard]] HllcSpeeds<Real> hllc_speeds(const PrimitiveInput<Real>& left, const PrimitiveInput<Real>& right,
                                             const Vector<Real, Dim>& normal) const {
    const Real u_left = dot(left.velocity, normal);
    const Real u_right = dot(right.velocity, normal);
    const Real c_left = thermal(left).sound_speed;
    const Real c_right = thermal(right).sound_speed;
    const Real s_left = min(u_left - c_left, u_right - c_right);
    const Real s_right = max(u_left + c_left, u_right + c_right);
    const Real swept_left = sum(left.mass) * (s_left - u_left);
    const Real swept_right = sum(right.mass) * (s_right - u_right);
    return {{u_left, s_left, swept_left},
            {u_right, s_right, swept_right},
            ((right.pressure - left.pressure) + (swept_left * u_left - swept_right * u_right)) /
                (swept_left - swept_right)};
  }

  static std::vector<int> mass_components() {
    std::vector<int> components(phase_count);
    std::iota(components.begin(), components.end(), 0);
    return components;
  }

  template <class Real>
  static Vector<Real, Dim> velocity(const Conserved<Real>& state) {
    return (1.0 / sum(state.mass)) * state.momentum;
  }

  /// The flux of a state that crosses a face at `speed`, under a pressure that does `work`.
  template <class Real>
  static Conserved<Real> transport(Conserved<Real> state, const Real& speed, const Real& pressure, const Real& work,
                                   const Vector<Real, Dim>& normal) {
    for (Real& mass : state.mass) {
      mass *= speed;
    }
    return {state.mass, speed * state.momentum + pressure * normal, speed * state.energy + work};
  }

  Closure closure_;
};

} // namespace diphase
