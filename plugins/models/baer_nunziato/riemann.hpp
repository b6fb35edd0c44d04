// The Riemann solver of the Baer-Nunziato model. The volume fraction jumps only across a thin layer, which moves at
// u_I and pushes each phase with p_I: see thin_layer.hpp. The cell into which it moves takes that force and its
// work.
#pragma once

#include "equations.hpp"

#include "common/flow/hllc.hpp"

namespace diphase {

/// Each cell's auxiliary flux has its own volume fraction, which leaves it the product over its inside.
template <int Dim, class Closure>
auto BaerNunziato<Dim, Closure>::hllc_flux(const PrimitiveInput<Pack>& left, const PrimitiveInput<Pack>& right,
                                           const Direction& normal, const Spreads<Pack>& /*spreads*/) const
    -> std::array<Flux, 2> {
  const FaceSides sides{
      {{side(left, 0, normal), side(right, 0, normal)}, {side(left, 1, normal), side(right, 1, normal)}}};
  const LayerSolution layer = is_classic_ ? classic_layer(sides) : mixture_layer(sides);
  // An unlimited slope can leave a face without a state. The flux is then NaN, so that the scheme falls back.
  Mask is_real(true);
  for (const auto& phase : sides) {
    for (const PhaseSide& each : phase) {
      is_real = is_real && each.stream.fraction > 0.0 && each.stream.volume > 0.0 && each.sound_speed > 0.0;
    }
  }
  const auto friction_in = [&](int k) {
    const auto of = [&](const PrimitiveInput<Pack>& state, const PhaseSide& side) -> HllcSide<Pack> {
      return {state.phase[k].density, dot(state.phase[k].velocity, normal), state.phase[k].pressure,
              side.sound_speed};
    };
    const auto [stress, work] = shock_friction(HllcSolution<Pack>(of(left, sides[k][0]), of(right, sides[k][1])),
                                               left.phase[k].velocity, right.phase[k].velocity, normal);
    const Pack contact_area = min(sides[k][0].stream.fraction, sides[k][1].stream.fraction);
    return ShockFriction<Pack, Dim>{contact_area * stress, contact_area * work};
  };
  const std::array friction{friction_in(0), friction_in(1)};
  const auto for_cell = [&](bool is_right) -> Flux {
    const auto taken = [&](const Pack& amount) {
      return is_right ? select(layer.speed >= 0.0, amount, 0.0) : select(layer.speed >= 0.0, 0.0, -amount);
    };
    const auto of_phase = [&](int k) {
      const Pack force = k == 0 ? layer.force : -layer.force;
      const auto& [mass, momentum, energy] = layer.flux[k];
      auto flux = with_shear(
          {select(is_real, mass, Pack(NAN)), momentum + taken(force), energy + taken(layer.speed * force)},
          select(mass >= 0.0, left.phase[k].velocity, right.phase[k].velocity), normal);
      flux.momentum += friction[k].stress;
      flux.energy += friction[k].work;
      return flux;
    };
    return {{{of_phase(0), of_phase(1)}, taken(layer.speed * (left.fraction - right.fraction))},
            (is_right ? right : left).fraction * normal};
  };
  return {for_cell(false), for_cell(true)};
}

} // namespace diphase
