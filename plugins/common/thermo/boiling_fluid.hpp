// The slow, sure path of a single fluid that may be either liquid or vapour. Beyond its spinodal it is the
// saturated mixture of its density, whose speed of sound is that without phase change.
#pragma once

#include "common/thermo/iterated_mixture.hpp"

#include <optional>

namespace diphase {

/// Its results are NaN where there is no state, and for a phase that keeps to one branch.
class BoilingFluid {
public:
  explicit BoilingFluid(Phase phase) : phase_(std::move(phase)) {}
  /// For a case with phase change, which needs no warning. The mixture must have its saturation curve.
  explicit BoilingFluid(const IteratedMixture& mixture)
      : is_prepared_(true), has_warned_(true), mixture_(mixture) {}

  /// The energy is per unit volume.
  [[nodiscard]] double pressure(double density, double internal_energy);
  [[nodiscard]] ThermalState<double, 1> state(double density, double pressure);

private:
  /// It is null if the fluid has no saturation curve.
  [[nodiscard]] const IteratedMixture* prepare(double density, double target);

  Phase phase_;
  bool is_prepared_ = false;
  bool has_warned_ = false;
  std::optional<IteratedMixture> mixture_;
  // For one point.
  Buffer masses_{1, 2};
  Buffer target_{1, 1};
  Buffer guesses_{1, IteratedMixture::guess_count};
  Buffer states_{1, width_of<ThermalState<Pack, 2>>};
};

} // namespace diphase
