// Lets a state of a model with a liquid and its vapour say `saturated = true`.
#pragma once

#include <string_view>

namespace diphase {

/// Its calls give NaN beyond the ends of the curve. They throw InputError if the phases have none.
class SaturationCurve {
public:
  static constexpr std::string_view name = "saturation-curve";
  virtual ~SaturationCurve() = default;

  [[nodiscard]] virtual double pressure(double temperature) const = 0;
  [[nodiscard]] virtual double temperature(double pressure) const = 0;
};

} // namespace diphase
