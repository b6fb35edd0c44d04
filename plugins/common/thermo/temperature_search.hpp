// The temperature at which a phase of a given density has a given energy or pressure, by a bracketed Newton
// iteration.
#pragma once

#include "common/thermo/batch_search.hpp"

namespace diphase {

enum class Known : std::uint8_t { energy, pressure };

class TemperatureSearch {
public:
  TemperatureSearch(Known known, const DensityTemperature<Pack>& start, const Pack& target, const Mask& wanted)
      : guess_(start), target_(target), searching_(wanted && start.density > 0.0 && abs(target) < HUGE_VAL),
        is_wanted_(searching_), known_(known) {}

  [[nodiscard]] const DensityTemperature<Pack>& state(int /*phase*/) const { return guess_; }
  [[nodiscard]] bool is_over() const { return !any(searching_); }
  [[nodiscard]] const Pack& target() const { return target_; }
  [[nodiscard]] Mask is_lost() const { return is_wanted_ && xsimd::isnan(result_.state.temperature); }
  /// NaN if there is no such state short of the spinodal.
  [[nodiscard]] const PhasePoint<Pack>& result() const { return result_; }

  void advance(const std::array<Properties<Pack>, 1>& properties) {
    const Properties<Pack>& at = properties[0];
    const Pack temperature = guess_.temperature;
    const Mask is_usable = is_stable(at);
    const Pack warming = known_ == Known::energy ? (target_ - at.energy) / at.heat_capacity
                                                 : (target_ - at.pressure) / at.pressure_by_temperature;
    const Mask arrives = searching_ && is_usable && abs(warming) <= last_relative_step * temperature;
    result_ =
        select(arrives, PhasePoint<Pack>{guess_, at}.moved_to({guess_.density, temperature + warming}), result_);

    // The states beyond the spinodal are the colder ones. One that is hotter than a stable one is past the fit.
    const Mask is_too_cold = (is_usable && warming > 0.0) || (!is_usable && temperature < stable_);
    stable_ = select(is_usable, temperature, stable_);
    lower_ = select(is_too_cold, temperature, lower_);
    upper_ = select(is_too_cold, upper_, temperature);
    searching_ = searching_ && !arrives && lower_ < (1.0 - 1e-9) * upper_;

    const Pack newton = max(temperature + warming, 0.2 * temperature);
    const Pack halfway = select(upper_ < HUGE_VAL, 0.5 * (lower_ + upper_), 1.2 * lower_);
    guess_.temperature =
        select(searching_, select(is_usable && newton > lower_ && newton < upper_, newton, halfway), temperature);
  }

private:
  DensityTemperature<Pack> guess_;
  Pack target_;
  Pack lower_ = 0.0;
  Pack upper_ = HUGE_VAL;
  Pack stable_ = HUGE_VAL; ///< The last temperature that was.
  PhasePoint<Pack> result_ = no_state<PhasePoint<Pack>>();
  Mask searching_;
  Mask is_wanted_;
  Known known_;
};

} // namespace diphase
