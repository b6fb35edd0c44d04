#include "common/thermo/phase_fitter.hpp"

#include "common/thermo/pair_search.hpp"
#include "common/thermo/temperature_search.hpp"

namespace diphase {

struct ToCommonPressure {
  PhaseTargets targets;

  PairStates operator()(const PairPoints& points) const {
    Pack missing = sum(targets.value);
    Pack by_pressure(0.0);
    for (int k = 0; k < 2; ++k) {
      const Properties<Pack>& at = points[k].at;
      const Pack slope = targets.partial_density[k] * at.heat_capacity / at.pressure_by_temperature;
      missing += slope * at.pressure - targets.partial_density[k] * at.energy;
      by_pressure += slope;
    }
    const auto next = [&, pressure = missing / by_pressure](const PhasePoint<Pack>& point) {
      return DensityTemperature<Pack>{point.state.density,
                                      point.state.temperature +
                                          (pressure - point.at.pressure) / point.at.pressure_by_temperature};
    };
    return {next(points[0]), next(points[1])};
  }
};

namespace {

void store_fit(int k, const PhasePoint<Pack>& point, Batch fits, Index first) {
  store(fits[k] + first, point.state.temperature);
  store(fits.components(2 + k * width_of<FittedGas>, width_of<FittedGas>), first, FittedGas::at(point));
}

} // namespace

struct PhaseFitter::Searches {
  std::array<BatchSearch<1, TemperatureSearch>, 2> each;
  BatchSearch<2, PairSearch<ToCommonPressure>> both;
};

PhaseFitter::PhaseFitter(std::span<const Phase> phases) {
  using Single = BatchSearch<1, TemperatureSearch>;
  searches_ = std::make_shared<Searches>(Searches{{Single(with_count(phases, 2)), Single(phases.subspan(1))},
                                                  BatchSearch<2, PairSearch<ToCommonPressure>>(phases)});
}

void PhaseFitter::fit(PhaseTargets::Values values, ConstBatch targets, Batch fits) const {
  const auto start = [&](int k, const PhaseTargets& target, Index i) {
    return DensityTemperature<Pack>{target.density(k),
                                    guess_or(load(fits[k] + i), searches_->both.typical(k).temperature)};
  };
  if (values == PhaseTargets::Values::shared_energy) {
    searches_->both.run(
        targets.size(),
        [&](Index i, const Mask& in_use) {
          const auto target = load<PhaseTargets>(targets, i);
          return PairSearch(ToCommonPressure{target}, {start(0, target, i), start(1, target, i)}, in_use);
        },
        [&](Index i, const auto& search) {
          store_fit(0, search.result()[0], fits, i);
          store_fit(1, search.result()[1], fits, i);
        });
    return;
  }
  const bool has_energies = values == PhaseTargets::Values::energies;
  for (int k = 0; k < 2; ++k) {
    searches_->each[k].run(
        targets.size(),
        [&](Index i, const Mask& in_use) {
          const auto target = load<PhaseTargets>(targets, i);
          return TemperatureSearch(has_energies ? Known::energy : Known::pressure, start(k, target, i),
                                   has_energies ? target.value[k] / target.partial_density[k] : target.value[k],
                                   in_use);
        },
        [&](Index i, const TemperatureSearch& search) { store_fit(k, search.result(), fits, i); });
  }
}

} // namespace diphase
