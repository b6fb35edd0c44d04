#include "common/thermo/iterated_fluid.hpp"

namespace diphase {

void IteratedFluid::find_pressures(ConstBatch densities, const double* internal_energies, Batch guesses,
                                   double* pressures) const {
  search_.run(
      densities.size(),
      [&](Index i, const Mask& in_use) {
        const Pack density = load(densities[0] + i);
        return TemperatureSearch(Known::energy,
                                 {density, guess_or(load(guesses[0] + i), search_.typical(0).temperature)},
                                 load(internal_energies + i) / density, in_use);
      },
      [&](Index i, const TemperatureSearch& search) {
        store(guesses[0] + i, search.result().state.temperature);
        store(pressures + i, search.result().at.pressure);
      });
}

void IteratedFluid::find_states(ConstBatch densities, const double* pressures, Batch guesses, Batch states) const {
  search_.run(
      densities.size(),
      [&](Index i, const Mask& in_use) {
        return TemperatureSearch(
            Known::pressure,
            {load(densities[0] + i), guess_or(load(guesses[0] + i), search_.typical(0).temperature)},
            load(pressures + i), in_use);
      },
      [&](Index i, const TemperatureSearch& search) {
        const auto& [state, at] = search.result();
        const Pack volume = 1.0 / state.density;
        const Pack square = sound_speed_squared(at, state);
        const Pack by_pressure = state.density * at.heat_capacity / at.pressure_by_temperature;
        store(guesses[0] + i, state.temperature);
        store(states, i,
              ThermalState<Pack, 1>{
                  .internal_energy = state.density * at.energy,
                  .sound_speed = sqrt(square),
                  .temperature = state.temperature,
                  .specific_volume = {volume},
                  .energy_derivatives = {{at.energy + at.pressure * volume - square * by_pressure}, by_pressure}});
      });
}

} // namespace diphase
