// What the limited linear reconstructions on grids and on meshes share.
#pragma once

#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {

struct SlopeLimiting {
  Probes probes;
  std::function<void(Batch)> to_factors;
};

[[nodiscard]] std::unique_ptr<GridReconstruction> linear_on_grid(const SlopeLimiting& limiting, int width);
[[nodiscard]] std::unique_ptr<MeshReconstruction> linear_on_mesh(const SlopeLimiting& limiting, const Mesh& mesh,
                                                                 int width);

/// The smallest ratio R over some probes: the room that the bounds leave in the direction of a change, over its
/// size.
class LeastRatio {
public:
  /// A probe where nothing changes sets no limit, even if it has no room: Wakimura et al., (17).
  void add(const Pack& room, const Pack& change) {
    const Pack ratio = abs(room / change);
    least_ = select(ratio < least_, ratio, least_);
  }

  /// It is a few roundings short, so that a bound of zero is never crossed.
  [[nodiscard]] Pack value() const { return (1.0 - 1e-15) * least_; }

private:
  Pack least_ = 1e100;
};

} // namespace diphase
