// The positions and volumes of a scheme's unknowns, as arrays.
#pragma once

#include <diphase/scheme.hpp>

namespace diphase {

inline Buffer positions_of(const Unknowns& unknowns, int dimension) {
  Buffer positions(unknowns.conserved.size(), dimension);
  for (Index point = 0; point < positions.size(); ++point) {
    set_point(positions, point, unknowns.position(point));
  }
  return positions;
}

inline std::vector<double> volumes_of(const Unknowns& unknowns) {
  std::vector<double> volumes(unknowns.conserved.size());
  for (Index point = 0; point < unknowns.conserved.size(); ++point) {
    volumes[point] = unknowns.volume(point);
  }
  return volumes;
}

} // namespace diphase
