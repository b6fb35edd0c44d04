// The time step of finite volumes on an unstructured mesh.
#pragma once

#include "sweep.hpp"

#include "common/stepping/wave_speeds.hpp"

namespace diphase {

/// All ranks construct it together.
class MeshCrossing {
public:
  /// `areas` has one for each face of an owned cell.
  MeshCrossing(const SweepParts& parts, std::span<const double> areas);

  /// See Sweep::crossing_time.
  [[nodiscard]] double time(ConstBatch conserved);

private:
  WaveSurvey survey_;
  Buffer inverse_lengths_; ///< The surface over twice the volume: as on a grid for a box.
  Buffer inverse_widths_;  ///< Along each axis. It is empty if no cell can use them.
};

} // namespace diphase
