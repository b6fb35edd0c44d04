// Which side of its saturation curve a phase of a real fluid keeps to.
#pragma once

#include <diphase/eos.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

class Branch {
public:
  static Option option() {
    return {.name = "phase",
            .type = Option::Type::text,
            .default_value = "any",
            .choices = {"any", "liquid", "vapour"},
            .help = "The branch that it keeps to below the critical temperature or pressure, as far as the "
                    "spinodal. With any, a "
                    "pressure and a temperature give the stable one."};
  }

  /// `liquid` must be a state whose density is short of the spinodal at any temperature.
  Branch(const Options& options, const DensityTemperature<double>& critical, double critical_pressure,
         const DensityTemperature<double>& liquid)
      : side_(options.text("phase") == "any" ? 0.0 : (options.text("phase") == "liquid" ? 1.0 : -1.0)),
        critical_(critical), critical_pressure_(critical_pressure), liquid_(liquid) {}

  [[nodiscard]] DensityTemperature<double> typical_state() const {
    return side_ > 0.0 ? liquid_ : DensityTemperature<double>{1e-6 * critical_.density, liquid_.temperature};
  }
  [[nodiscard]] std::optional<double> liquid_density() const {
    return side_ == 0.0 ? std::optional(liquid_.density) : std::nullopt;
  }

  /// Makes the states of the other branch unstable, and those of `is_beyond` too. No search can then end on one.
  [[nodiscard]] Properties<Pack> confine(Properties<Pack> properties, const DensityTemperature<Pack>& state,
                                         const Mask& is_beyond) const {
    const Mask is_subcritical =
        state.temperature < critical_.temperature || properties.pressure < critical_pressure_;
    const Mask is_other = is_subcritical && side_ * (state.density - critical_.density) < 0.0;
    properties.pressure_by_density =
        select(is_other || is_beyond, -abs(properties.pressure_by_density), properties.pressure_by_density);
    return properties;
  }

private:
  double side_; ///< The sign of its density less the critical one.
  DensityTemperature<double> critical_;
  double critical_pressure_;
  DensityTemperature<double> liquid_;
};

} // namespace diphase
