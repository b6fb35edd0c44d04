#include "barotropic_pair.hpp"

#include "common/thermo/closure.hpp"
#include "common/thermo/state_solver.hpp"

#include <diphase/substance.hpp>

namespace diphase {
namespace {

constexpr int state_width = width_of<DensityTemperature<Pack>>;
constexpr int property_count = width_of<Properties<Pack>>;

} // namespace

BarotropicPair::BarotropicPair(const std::vector<Phase>& phases)
    : phases_(phases), scratch_(std::make_shared<Buffer>(batch_size, state_width + property_count)) {
  with_count(phases, 2);
}

void BarotropicPair::evaluate(ConstBatch densities, Batch results) const {
  for_each_batch(densities.size(), [&](Index first, Index count) {
    const Batch states = scratch_->first(count).components(0, state_width);
    const Batch properties = scratch_->first(count).components(state_width, property_count);
    for (int k = 0; k < 2; ++k) {
      std::copy_n(densities[k] + first, count, states[0]);
      std::fill_n(states[1], count, phases_[k].eos->typical_state().temperature);
      phases_[k].eos->evaluate(states, properties);
      for (Index i = 0; i < count; i += lanes) {
        const auto found = load<Properties<Pack>>(properties, i);
        store(results[k] + first + i, found.pressure);
        store(results[2 + k] + first + i, load(states[0] + i) * found.pressure_by_density);
      }
    }
  });
}

/// A phase without a pressure or a density of its own takes `pressure`.
double BarotropicPair::density_of(int phase, const GivenFields& given) const {
  const Substance substance(*phases_[phase].eos);
  const double temperature = phases_[phase].eos->typical_state().temperature;
  const std::string own_pressure = name(phase) + ".pressure";
  if (const auto density = given.find(name(phase) + ".density")) {
    if (!(*density > 0.0)) {
      throw ImpossibleState(fmt::format("'{}.density' must be above 0.", name(phase)), name(phase) + ".density");
    }
    const Properties<double> state = substance.properties(*density, temperature);
    expect_given(given, own_pressure, state.pressure, 1e-9 * *density * state.pressure_by_density);
    return *density;
  }
  const std::string field = given.find(own_pressure) ? own_pressure : "pressure";
  const double density = substance.density(given.require(field), temperature);
  if (std::isnan(density)) {
    throw ImpossibleState(fmt::format("'{}' has no state at this pressure. Raise '{}'.", name(phase), field),
                          field);
  }
  return density;
}

BarotropicPair::Mixture BarotropicPair::solve(const GivenFields& given) const {
  const std::array density{density_of(0, given), density_of(1, given)};
  const auto of_first = [&](const std::string& fraction) -> std::optional<double> {
    const auto second = given.find(name(1) + fraction);
    return second && !given.find(name(0) + fraction) ? 1.0 - *second : given.find(name(0) + fraction);
  };
  double fraction = 0.0;
  if (const auto volume = of_first(".volume_fraction")) {
    fraction = *volume;
  } else if (const auto mass = of_first(".mass_fraction")) {
    fraction = *mass * density[1] / (*mass * density[1] + (1.0 - *mass) * density[0]);
  } else if (const auto mixture = given.find("density")) {
    fraction = (*mixture - density[1]) / (density[0] - density[1]);
  } else {
    throw ImpossibleState(fmt::format("the state is not fixed. Give '{}.volume_fraction' too.", name(0)), "");
  }
  if (!(fraction >= 0.0) || fraction > 1.0) {
    throw ImpossibleState(
        fmt::format("'{}' would fill {:.6g} of the volume. Give a fraction from 0 to 1.", name(0), fraction), "");
  }

  const std::array volume{fraction, 1.0 - fraction};
  const std::array mass{volume[0] * density[0], volume[1] * density[1]};
  double pressure = 0.0;
  double resolution = 0.0;
  for (int k = 0; k < 2; ++k) {
    expect_given(given, name(k) + ".volume_fraction", volume[k], 1e-15);
    expect_given(given, name(k) + ".mass_fraction", mass[k] / sum(mass), 1e-15);
    const Properties<double> state =
        Substance(*phases_[k].eos).properties(density[k], phases_[k].eos->typical_state().temperature);
    pressure += volume[k] * state.pressure;
    resolution += 1e-9 * mass[k] * state.pressure_by_density;
  }
  expect_given(given, "density", sum(mass));
  const auto has_own = [&](int k) { return given.find(name(k) + ".density") || given.find(name(k) + ".pressure"); };
  if (has_own(0) && has_own(1)) {
    expect_given(given, "pressure", pressure, resolution);
  }
  if (fraction == 0.0 || fraction == 1.0) {
    notice_.give();
    fraction = std::clamp(fraction, supplied_trace, 1.0 - supplied_trace);
  }
  return {density, fraction};
}

} // namespace diphase
