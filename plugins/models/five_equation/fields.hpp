// The names of the five equations' variables, their fields, and the state that a case gives by fields.
#pragma once

#include "equations.hpp"

namespace diphase {

template <int Dim, class Closure>
Variables FiveEquation<Dim, Closure>::variables() const {
  Variables result = phases_.describe(Dim);
  result.auxiliary = {Dim, {{"volume", "1"}}};
  result.products = {{.variable = fraction_place, .auxiliary = 0}};
  Closure::describe(result, compacts_ ? "pressure + p_inf > 0" : "the mixture has a speed of sound");
  return result;
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::fields(const PrimitiveInput<Pack>& state) const {
  const SeparatePhases::State<Pack> phases{state.mass, {state.pressure, state.pressure}, state.fraction};
  return SeparatePhases::fields<false, Pack, Dim>({sum(state.mass), state.velocity, state.pressure}, phases,
                                                  closure_.heat(state, phases));
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::field_scales(const PrimitiveInput<Pack>& state) const {
  auto scales = fields(state);
  scales.flow = flow_scales<Dim>(sum(state.mass), sound_speed(state));
  return scales;
}

template <int Dim, class Closure>
auto FiveEquation<Dim, Closure>::state_from(const GivenFields& given) const -> WithTemperatures<Primitive<double>> {
  const auto [state, heat] = phases_.solve(given);
  return {{state.partial_density, given_velocity<Dim>(given), state.pressure[0], state.volume_fraction},
          heat.temperature};
}

} // namespace diphase
