// For a scheme with several unknowns in a cell. Results then take each vector field of a cell from its mean
// conserved state, as under finite volumes. The plain mean of the velocities would give a liquid that of the gas
// beside it.
#pragma once

#include <string_view>

namespace diphase {

struct MassWeightedMeans {
  static constexpr std::string_view name = "mass-weighted-means";
};

} // namespace diphase
