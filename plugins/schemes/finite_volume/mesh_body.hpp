// What a round body or a duct adds to the divergences of finite volumes on an unstructured mesh: the pressure on
// its walls, and the steps of a duct.
#pragma once

#include "sweep.hpp"

#include "common/flow/area_step.hpp"
#include "common/flow/hoop_flux.hpp"

#include <diphase/simd/point_table.hpp>

namespace diphase {

class MeshBody {
public:
  /// All ranks construct it together. Throws InputError.
  explicit MeshBody(const SweepParts& parts);

  [[nodiscard]] bool is_step(Index face) const { return step_ && mesh_.junction(face).is_step; }

  /// Narrows the states on the two sides of a step, which lie at `place`. `means` are those of the cells.
  void pass_step(Index face, const PointTable& means, const std::array<Batch, 2>& sides, Index place);

  /// For the owned cells from `first`, whose steps have been passed.
  void add_to(Index first, ConstBatch primitive, Batch divergences);

private:
  const Mesh& mesh_;
  HoopFlux hoop_;
  Buffer spreadings_; ///< The sum of each owned cell's area vectors, over its volume.
  std::optional<AreaStep> step_;
  Buffer surpluses_; ///< At the lower and then the upper end of each cell, if there are steps.
};

} // namespace diphase
