// The waves of the five equations. The volume fraction crosses a face with the mass, at the speed that also gives
// div u. common/flow/hllc.hpp has the symbols.
#pragma once

#include "equations.hpp"

namespace diphase {

/// The eigenvectors of a flow whose energy also depends on the volume fraction, with a contact for that.
template <class Real, int Dim, class Change>
struct FiveEquationWaves {
  using Flow = FlowWaves<Real, Dim, 2>;
  struct Amplitudes {
    typename Flow::Amplitudes flow;
    Real fraction;
  };

  [[nodiscard]] Amplitudes split(Change change) const {
    change.flow.energy -= energy_by_fraction * change.fraction;
    const auto waves = flow.split(change.flow);
    return {waves, change.fraction - fraction_by_density * waves.compression()};
  }

  [[nodiscard]] Change combine(const Amplitudes& waves) const {
    Change change{flow.combine(waves.flow), waves.fraction + fraction_by_density * waves.flow.compression()};
    change.flow.energy += energy_by_fraction * change.fraction;
    return change;
  }

  [[nodiscard]] Amplitudes speeds() const { return {flow.speeds(), flow.drift()}; }

  Flow flow;
  Real energy_by_fraction;
  Real fraction_by_density; ///< In a sound wave.
};

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::hllc_flux(const PrimitiveInput<Pack>& left, const PrimitiveInput<Pack>& right,
                                           const Vector<Pack, Dim>& normal, const Spreads<Pack>& sound) const
    -> Flux<Pack> {
  const HllcSolution<Pack> face(two_phase_side(left, normal, sound.left),
                                two_phase_side(right, normal, sound.right));
  return flux_across(face, select(face.from_left, left, right),
                     shock_friction(face, left.velocity, right.velocity, normal), normal);
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::flux_across(const HllcSolution<Pack>& face, const PrimitiveInput<Pack>& upwind,
                                             const ShockFriction<Pack, Dim>& friction,
                                             const Vector<Pack, Dim>& normal) const -> Flux<Pack> {
  return {
      {with_friction(transport(conserved(upwind).flow, face, normal), friction), face.speed() * upwind.fraction},
      face.speed()};
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::crossing_flux(const PrimitiveInput<Pack>& upwind, const Crossing<Pack>& face,
                                               const Vector<Pack, Dim>& normal) const -> Flux<Pack> {
  const Pack speed = select(has_both_phases(upwind), face.speed, Pack(NAN));
  return {{transport(conserved(upwind).flow, speed, face.pressure, face.work, normal), speed * upwind.fraction},
          speed};
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::waves(const PrimitiveInput<Pack>& state,
                                       const Vector<Pack, Dim>& direction) const {
  const EnergyDerivatives<Pack, 2> energy{{pair(state).gas(0).q, pair(state).gas(1).q},
                                          pair(state).energy_by_pressure(state.fraction)};
  return FiveEquationWaves<Pack, Dim, Conserved<Pack>>{
      {state.mass, state.velocity, sound_speed(state), energy, direction},
      pair(state).energy_by_fraction(state.pressure),
      -stiffness(pair(state), state).compaction / sum(state.mass)};
}

/// Without K the volume fraction stays as it is across a wave, and conservation alone closes a shock.
template <int Dim, class Closure>
InsulatedPhases FiveEquation<Dim, Closure>::insulated_phases() const {
  return compacts_ ? InsulatedPhases{phases_.eos(), fraction_place} : InsulatedPhases{};
}

} // namespace diphase
