// Continues the velocities of an unstructured mesh to the mirror images of its cells: see BoundaryPoints::trend.
//
// The gradient of a cell on a boundary comes from least squares over the cells that share a vertex with it.
#pragma once

#include "sweep.hpp"

#include <diphase/simd/point_table.hpp>

namespace diphase {

/// All ranks make its calls together.
class BoundaryTrends {
public:
  explicit BoundaryTrends(const SweepParts& parts);

  /// For each boundary face, from the primitive states of the cells. It is empty if no condition reads it.
  [[nodiscard]] ConstBatch find(const PointTable& states);

private:
  struct Term {
    Index other;
    Point weight;
  };
  struct Stencil {
    Index cell;
    std::vector<Term> terms{};
  };

  const Mesh& mesh_;
  std::vector<int> components_; ///< Those of vectors.
  std::vector<Stencil> stencils_;
  std::vector<Point> ways_; ///< To the mirror image across each boundary face.
  Buffer gradients_;        ///< Of each of those components in turn. Ghosts get theirs from the owner.
  Buffer trends_;
};

} // namespace diphase
