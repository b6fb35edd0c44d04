// The names of the six equations' variables, their fields, and the state that a case gives by fields.
#pragma once

#include "equations.hpp"

namespace diphase {

template <int Dim, class Closure>
Variables SixEquation<Dim, Closure>::variables() const {
  Variables result = phases_.describe(Dim);
  result.auxiliary = {Dim,
                      {{"volume", "1"},
                       {"first_mass", "kg/m³"},
                       {"second_mass", "kg/m³"},
                       {"first_momentum", "kg/(m² s)", true},
                       {"second_momentum", "kg/(m² s)", true}}};
  result.products = {{.variable = fraction_place, .auxiliary = 0}};
  for (const int energy : {energy_place, energy_place + 1}) {
    for (int auxiliary = 1; auxiliary < result.auxiliary.width(); ++auxiliary) {
      result.products.push_back({energy, auxiliary});
    }
  }
  Closure::describe(result, "the mixture has heat and a speed of sound");
  return result;
}

template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::fields(const PrimitiveInput<Pack>& state) const {
  const SeparatePhases::State<Pack> phases{state.mass, state.pressures(), state.fraction};
  return SeparatePhases::fields<true, Pack, Dim>({sum(state.mass), state.velocity, state.pressure}, phases,
                                                 closure_.heat(state, phases));
}

template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::field_scales(const PrimitiveInput<Pack>& state) const {
  auto scales = fields(state);
  scales.flow = flow_scales<Dim>(sum(state.mass), sound_speed(state));
  scales.pressures = {pair(state).modulus(0, scales.pressures[0]), pair(state).modulus(1, scales.pressures[1])};
  return scales;
}

template <int Dim, class Closure>
auto SixEquation<Dim, Closure>::state_from(const GivenFields& given) const -> WithTemperatures<Primitive<double>> {
  const auto [state, heat] = phases_.solve(given);
  const auto& [mass, pressure, fraction] = state;
  return {{mass, given_velocity<Dim>(given), std::lerp(pressure[1], pressure[0], fraction), fraction,
           fraction * (1.0 - fraction) * (pressure[0] - pressure[1])},
          heat.temperature};
}

} // namespace diphase
