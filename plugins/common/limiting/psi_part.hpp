// The positive streamwise invariant share of a residual.
#pragma once

#include <diphase/simd/pack.hpp>

namespace diphase {

/// Shares `total` among the parts that have its sign, in proportion to them. `magnitude` is the sum of the
/// magnitudes of all parts, so those add up to half of (magnitude + |total|).
inline Pack psi_part(const Pack& part, const Pack& total, const Pack& magnitude) {
  constexpr double tiny = 1e-150;
  const Pack scale = 2.0 * abs(total) / (magnitude + abs(total) + tiny);
  return scale * select(total > 0.0, max(part, 0.0), min(part, 0.0));
}

} // namespace diphase
