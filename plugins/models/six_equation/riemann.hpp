// The waves of the six equations: Wakimura, Aoki and Xiao. common/flow/hllc.hpp has the symbols.
#pragma once

#include "waves.hpp"

namespace diphase {

/// HLLC, eqs. 34 to 39. The star volume fraction is the side's own. The phases' star pressures of eq. 39 do not add
/// up to that in the flux of momentum, so the default shares the latter out by mass, as the energies of eq. 34 do:
///
///   (alpha_k p_k)* = alpha_k p_k + Y_k (p* - p).
template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::hllc_flux(const PrimitiveInput<Pack>& left, const PrimitiveInput<Pack>& right,
                                          const Vector<Pack, Dim>& normal, const Spreads<Pack>& sound) const
    -> Flux<Pack> {
  const HllcSolution<Pack> face(two_phase_side(left, normal, sound.left),
                                two_phase_side(right, normal, sound.right));
  const PrimitiveInput<Pack> upwind = select(face.from_left, left, right);
  const auto part = upwind.partial_pressures();
  const auto modulus = moduli(upwind, part);
  const Pack volume = 1.0 / sum(upwind.mass);
  const Pack kick = face.waves.s_star - face.upwind.u;
  const auto star_pressure = [&](int k) {
    if (!is_published_) {
      return fused<Pack>(volume * upwind.mass[k] * face.upwind.mass_flux, face.speed_gain, part[k]);
    }
    const Pack heating =
        0.5 * (pair(upwind).gas(k).gamma - 1.0) * (1.0 + face.compression) * upwind.mass[k] * kick * kick;
    return part[k] + select(face.s_passed == 0.0, Pack(0.0), face.compression * modulus[k] + heating);
  };
  Flux<Pack> flux =
      crossing(upwind, face.speed(), face.pressure(),
               {face.work(volume * upwind.mass[0], part[0]), face.work(volume * upwind.mass[1], part[1])},
               {star_pressure(0), star_pressure(1)}, normal);
  const auto [stress, work] = shock_friction(face, left.velocity, right.velocity, normal);
  flux.conserved.momentum += stress;
  for (int k = 0; k < 2; ++k) {
    flux.conserved.energy[k] += volume * upwind.mass[k] * work;
    flux.momentum[k] += (volume * upwind.mass[k]) * stress;
  }
  return flux;
}

/// The phases share by mass what the face adds to the upwind pressure and to its work, as under HLLC.
template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::crossing_flux(const PrimitiveInput<Pack>& upwind, const Crossing<Pack>& face,
                                              const Vector<Pack, Dim>& normal) const -> Flux<Pack> {
  const auto part = upwind.partial_pressures();
  const Pack volume = select(has_both_phases(upwind), 1.0 / sum(upwind.mass), Pack(NAN));
  const auto shared = [&](const std::array<Pack, 2>& own, const Pack& whole) -> std::array<Pack, 2> {
    const Pack rest = volume * (whole - sum(own));
    return {fused(upwind.mass[0], rest, own[0]), fused(upwind.mass[1], rest, own[1])};
  };
  return crossing(upwind, face.speed, face.pressure,
                  shared({part[0] * face.speed, part[1] * face.speed}, face.work), shared(part, face.pressure),
                  normal);
}

template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::waves(const PrimitiveInput<Pack>& state, const Vector<Pack, Dim>& direction) const {
  return SixEquationWaves<Pack, Dim, std::remove_cvref_t<decltype(pair(state))>>{
      pair(state), state.mass, state.velocity, state.fraction, state.pressures()[0], sound_speed(state), direction};
}

template <int Dim, class Closure>
InsulatedPhases SixEquation<Dim, Closure>::insulated_phases() const {
  return {phases_.eos(), component_at(offsetof(Primitive<double>, fraction)),
          component_at(offsetof(Primitive<double>, gap))};
}

} // namespace diphase
