// What a round body or a duct adds to the divergences of finite volumes on an unstructured mesh: the pressure on
// its walls, and the steps of a duct.
#pragma once

#include "sweep.hpp"

#include "common/flow/area_step.hpp"
#include "common/flow/hoop_flux.hpp"

namespace diphase {

class MeshBody {
public:
  /// All ranks construct it together. Throws InputError.
  explicit MeshBody(const SweepParts& parts);

  [[nodiscard]] bool is_step(Index face) const { return step_ && mesh_.junction(face).is_step; }

  /// Takes note of the means of the cells from `first`, at each stage.
  void see(Index first, ConstBatch primitive);
  /// Whether a near cell must have no slope: it holds a standing shock, or its neighbour lies beyond a step.
  [[nodiscard]] bool is_flat(Index cell) const;

  /// Narrows the states on the two sides of a step, which lie at `place`.
  void pass_step(Index face, const std::array<Batch, 2>& sides, Index place);

  /// For the owned cells from `first`, whose steps have been passed.
  void add_to(Index first, ConstBatch primitive, Batch divergences);

private:
  const Mesh& mesh_;
  const Model& model_;
  HoopFlux hoop_;
  Buffer spreadings_; ///< The sum of each owned cell's area vectors, over its volume.
  Buffer cones_;      ///< Of each cell of a duct.
  Buffer own_cones_{batch_size, 2};
  std::vector<bool> is_beside_step_;
  std::optional<AreaStep> step_;
  Buffer surpluses_; ///< At the lower and then the upper end of each cell, if there are steps.
};

} // namespace diphase
