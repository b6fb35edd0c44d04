// HLLC for the interface-area model, with the total pressure P. common/flow/hllc.hpp has the symbols.
#pragma once

#include "equations.hpp"

namespace diphase {

template <int Dim>
auto InterfaceArea<Dim>::hllc_flux(const State& left, const State& right, const Direction& normal,
                                   const Spreads<Pack>& sound) const -> Flux {
  const auto side = [&](const State& state, const Pack& sound_speed) {
    struct Side {
      std::array<Pack, 2> mass;
      Direction velocity;
      Pack pressure;
      Pack fraction;
    };
    return two_phase_side(Side{state.masses(), state.velocity, total_pressure(state), state.fraction}, normal,
                          sound_speed);
  };
  const HllcSolution<Pack> face(side(left, sound.left), side(right, sound.right));
  Flux flux = carried(select<Primitive<Pack>>(face.from_left, left, right), face.speed(), face.pressure(), normal);
  flux.conserved.momentum += shock_friction(face, left.velocity, right.velocity, normal).stress;
  return flux;
}

} // namespace diphase
