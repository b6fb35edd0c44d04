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

/// The ratio R at a probe: the room that the bounds leave in the direction of `change`, over its size.
///
/// It is a few roundings short, so that a bound of zero is never crossed. A probe where nothing changes
/// sets no limit, even if it has no room: Wakimura et al., (17).
inline Pack probe_ratio(const Pack& room, const Pack& change) {
  constexpr double shortfall = 1.0 - 1e-15;
  constexpr double unlimited = 1e100;
  return select(unlimited * abs(change) > room, shortfall * room / abs(change), unlimited);
}

} // namespace diphase
