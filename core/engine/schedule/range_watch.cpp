#include "range_watch.hpp"

#include "sdk/base/log.hpp"

#include <diphase/ranks.hpp>

namespace diphase {

RangeWatch::RangeWatch(const std::vector<Phase>& phases, const Layout& fields) {
  for (const Phase& phase : phases) {
    const auto own_or_shared = [&](const std::string& field) {
      const std::vector<int> own = fields.components_of(phase.name + "." + field);
      return own.empty() ? fields.components_of(field) : own;
    };
    const std::vector<int> temperature = own_or_shared("temperature");
    const std::vector<int> pressure = own_or_shared("pressure");
    if (const auto* range = phase.eos->find<FittedRange>();
        range != nullptr && !temperature.empty() && !pressure.empty()) {
      watched_.push_back({phase.name, *range, temperature[0], pressure[0], own_or_shared("volume_fraction")});
    }
  }
}

void RangeWatch::look_at(ConstBatch fields, const std::string& scheme, double time) {
  constexpr double trace = 1e-4;
  std::erase_if(watched_, [&](const Watched& phase) {
    double coldest = HUGE_VAL;
    double hottest = 0.0;
    double highest = 0.0;
    for (Index cell = 0; cell < fields.size(); ++cell) {
      if (phase.volume_fraction.empty() || fields[phase.volume_fraction[0]][cell] > trace) {
        coldest = std::min(coldest, fields[phase.temperature][cell]);
        hottest = std::max(hottest, fields[phase.temperature][cell]);
        highest = std::max(highest, fields[phase.pressure][cell]);
      }
    }
    coldest = ranks::min(coldest);
    hottest = ranks::max(hottest);
    highest = ranks::max(highest);
    const FittedRange& range = phase.range;
    const bool has_left = coldest < range.lowest_temperature || hottest > range.highest_temperature ||
                          highest > range.highest_pressure;
    if (has_left) {
      write_log(LogLevel::warning,
                "{}: at t = {:.6g} s, the phase '{}' has {:.5g} to {:.5g} K and up to {:.4g} Pa. Its equation "
                "of state is fitted "
                "to {:g} to {:g} K and up to {:g} Pa, and is now extrapolated.",
                scheme, time, phase.name, coldest, hottest, highest, range.lowest_temperature,
                range.highest_temperature, range.highest_pressure);
    }
    return has_left;
  });
}

} // namespace diphase
