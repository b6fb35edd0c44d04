// The steps of a duct, which lie on the dual faces in the middle of its cells. Only the upwind levels can pass one.
#pragma once

#include "nodal_state.hpp"

#include "common/flow/area_step.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

/// Whether any dual face is one. All ranks call it together.
[[nodiscard]] bool has_dual_steps(const Mesh& mesh);

/// The owned cells with a step, and their neighbours, whose jump terms would reach across it.
[[nodiscard]] std::vector<Index> cells_at_steps(const Mesh& mesh);

class DualSteps {
public:
  /// Throws InputError.
  DualSteps(const Mesh& mesh, const Model& model);

  /// Narrows the two states on the dual face of a cell, if that is a step. `place` is that of the face in a batch.
  void pass(Index cell, const NodalState& state, const std::array<double*, 2>& sides, Index place);

  /// What the residual of a corner gains, beyond the flux through the narrowest area.
  [[nodiscard]] const double* gains(int corner, int component) const { return gains_[corner * width_ + component]; }

private:
  const Mesh& mesh_;
  int width_;
  AreaStep step_;
  HoopFlux hoop_;
  std::vector<int> vectors_;
  Buffer own_; ///< For one node.
  Buffer gains_;
};

} // namespace diphase
