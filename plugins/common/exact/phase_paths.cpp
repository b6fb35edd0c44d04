#include "common/exact/phase_paths.hpp"

namespace diphase {
namespace {

/// A function of the state that must vanish, with its derivatives.
struct PathCondition {
  double value;
  double by_volume;
  double by_temperature;
};

template <class Condition>
PhasePoint<double> reach_pressure(const Substance& substance, PhasePoint<double> point, double pressure,
                                  const Condition& condition) {
  constexpr int most_steps = 60;
  for (int step = 0; step < most_steps && is_stable(point.at); ++step) {
    const auto [value, by_volume, by_temperature] = condition(point);
    const auto [density, temperature] = point.state;
    const double missing = pressure - point.at.pressure;
    const double stiffness = -density * density * point.at.pressure_by_density;
    const double determinant = stiffness * by_temperature - point.at.pressure_by_temperature * by_volume;
    const double growth =
        density * (missing * by_temperature + value * point.at.pressure_by_temperature) / determinant;
    const double warming = -(stiffness * value + missing * by_volume) / (determinant * temperature);
    const double size = std::max(std::abs(growth), std::abs(warming));
    const double share = std::min(1.0, 0.2 / size);
    const DensityTemperature<double> next{density / (1.0 + share * growth), temperature * (1.0 + share * warming)};
    if (size < 0.1 * last_relative_step) {
      return point.moved_to(next);
    }
    point = {next, substance.properties(next.density, next.temperature)};
  }
  return {{NAN, NAN}, substance.properties(NAN, NAN)};
}

} // namespace

PhasePoint<double> point_at(const Substance& substance, double density, double pressure) {
  const double temperature = substance.temperature(density, pressure);
  return {{density, temperature}, substance.properties(density, temperature)};
}

PhasePoint<double> along_isentrope(const Substance& substance, const PhasePoint<double>& from, double pressure) {
  return reach_pressure(substance, from, pressure, [&](const PhasePoint<double>& point) {
    return PathCondition{point.at.entropy - from.at.entropy, point.at.pressure_by_temperature,
                         point.at.heat_capacity / point.state.temperature};
  });
}

PhasePoint<double> across_shock(const Substance& substance, const PhasePoint<double>& from, double pressure,
                                const PhasePoint<double>& near) {
  const double mean = 0.5 * (pressure + from.at.pressure);
  return reach_pressure(substance, near, pressure, [&](const PhasePoint<double>& point) {
    return PathCondition{point.at.energy - from.at.energy +
                             mean * (1.0 / point.state.density - 1.0 / from.state.density),
                         point.energy_by_volume() + mean, point.at.heat_capacity};
  });
}

} // namespace diphase
