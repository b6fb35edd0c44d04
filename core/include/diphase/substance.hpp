// An equation of state one point at a time, with its inverses. It is for set-up and checks, not for kernels.
#pragma once

#include <diphase/eos.hpp>

#include <functional>

namespace diphase {

struct ValueAndSlope {
  double value;
  double slope;
};

/// The positive root of a rising function, by a bracketed Newton iteration. The search stays on the branch of
/// `guess`: a point where the slope is not positive bounds it. Returns NaN if that branch has no root.
[[nodiscard]] double find_rising_root(const std::function<ValueAndSlope(double)>& function, double guess);

class Substance {
public:
  /// The equation of state must outlive this.
  explicit Substance(const Eos& eos) : eos_(&eos) {}

  [[nodiscard]] Properties<double> properties(double density, double temperature) const;

  // These start from Eos::typical_state, and return NaN if they find no state.
  [[nodiscard]] double density(double pressure, double temperature) const;
  [[nodiscard]] double temperature(double density, double pressure) const;
  [[nodiscard]] double temperature_at_energy(double density, double energy) const;

private:
  const Eos* eos_;
};

} // namespace diphase
