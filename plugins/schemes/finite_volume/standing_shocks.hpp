// The cell of a duct that holds a standing shock gets no slope. With a steep one the shock never settles in its
// cell, and sends waves of several per cent down the duct.
#pragma once

#include <diphase/model.hpp>

namespace diphase {

/// Whether the speed of a sound wave falls through zero between two points. `cones` are WaveCones in 1D.
inline bool has_standing_shock(ConstBatch cones, Index lower, Index upper) {
  const auto falls = [&](double sign) {
    return cones[0][lower] + sign * cones[1][lower] > 0.0 && cones[0][upper] + sign * cones[1][upper] < 0.0;
  };
  return falls(-1.0) || falls(1.0);
}

} // namespace diphase
