#include "common/thermo/iterated_fluid.hpp"

#include <bit>

namespace diphase {

void IteratedFluid::find_pressures(ConstBatch densities, const double* internal_energies, Batch guesses,
                                   double* pressures) const {
  std::vector<std::pair<Index, double>> lost;
  search_.run(
      densities.size(),
      [&](Index i, const Mask& in_use) {
        const Pack density = load(densities[0] + i);
        return TemperatureSearch(Known::energy,
                                 {density, guess_or(load(guesses[0] + i), search_.typical(0).temperature)},
                                 load(internal_energies + i) / density, in_use);
      },
      [&](Index i, const TemperatureSearch& search) {
        for_each_lane(search.is_lost(),
                      [&](Index lane) { lost.emplace_back(i + lane, internal_energies[i + lane]); });
        store(guesses[0] + i, search.result().state.temperature);
        store(pressures + i, search.result().at.pressure);
      });
  for (const auto& [point, energy] : lost) {
    pressures[point] = boiling_->pressure(densities[0][point], energy);
  }
}

void IteratedFluid::find_states(ConstBatch densities, const double* pressures, Batch guesses, Batch states) const {
  std::vector<std::pair<Index, double>> lost;
  search_.run(
      densities.size(),
      [&](Index i, const Mask& in_use) {
        return TemperatureSearch(
            Known::pressure,
            {load(densities[0] + i), guess_or(load(guesses[0] + i), search_.typical(0).temperature)},
            load(pressures + i), in_use);
      },
      [&](Index i, const TemperatureSearch& search) {
        for_each_lane(search.is_lost(), [&](Index lane) { lost.emplace_back(i + lane, pressures[i + lane]); });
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
  for (const auto& [point, pressure] : lost) {
    const auto values = std::bit_cast<std::array<double, width_of<ThermalState<Pack, 1>>>>(
        boiling_->state(densities[0][point], pressure));
    copy_point({values.data(), 1, static_cast<int>(values.size()), 1}, 0,
               states.components(0, static_cast<int>(values.size())), point);
  }
}

} // namespace diphase
