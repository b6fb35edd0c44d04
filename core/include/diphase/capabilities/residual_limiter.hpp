// A limiter for residual distribution: it shares out each element's residual anew, wave by wave.
#pragma once

#include <diphase/batch.hpp>

#include <string_view>

namespace diphase {

/// Each batch has a point for each element. Waves run along one direction in each.
struct ElementWaves {
  ConstBatch speeds; ///< Of each wave.
  /// For each corner, the slope of its basis function along the direction. Their magnitudes add up to 1.
  ConstBatch slopes;
  /// The first-order residuals, as the amplitude of each wave in the component `corner * waves + wave`.
  ConstBatch parts;
};

class ResidualLimiter {
public:
  static constexpr std::string_view name = "residual-limiter";
  virtual ~ResidualLimiter() = default;

  /// Writes new parts, with the same sum over the corners for each wave.
  virtual void distribute(const ElementWaves& waves, Batch parts) const = 0;
};

} // namespace diphase
