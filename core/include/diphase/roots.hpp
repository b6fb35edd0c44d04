// Roots of functions of one number. They are for set-up and exact solutions, not for kernels.
#pragma once

#include <functional>

namespace diphase {

/// A root between two numbers, to round-off. If the function has one sign at both, the one where it is smaller.
[[nodiscard]] double find_root(const std::function<double(double)>& function, double low, double high);

struct ValueAndSlope {
  double value;
  double slope;
};

/// The positive root of a rising function, by a bracketed Newton iteration. The search stays on the branch of
/// `guess`: a point where the slope is not positive bounds it. Returns NaN if that branch has no root.
[[nodiscard]] double find_rising_root(const std::function<ValueAndSlope(double)>& function, double guess);

} // namespace diphase
