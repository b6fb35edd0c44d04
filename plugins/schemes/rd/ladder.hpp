// The level of each cell on the ladder of schemes: Bacigaluppi et al., §3.2.
#pragma once

#include <diphase/field_registry.hpp>
#include <diphase/index_set.hpp>
#include <diphase/mesh.hpp>

namespace diphase {

class Ladder {
public:
  Ladder(const Mesh& mesh, FieldRegistry& registry, double top_level);

  [[nodiscard]] const double* levels() const { return levels_[0]; }

  /// How far down the ladder each owned cell stands, from 0 to 1.
  [[nodiscard]] std::vector<double> descents() const;

  /// Puts every cell on the top level, for a new step.
  void reset();

  /// Moves each troubled cell down one level, and its neighbours at least as far: (22), without recursion.
  /// Only the owned cells of `troubled` count. Replaces `moved` with the cells that moved, ghosts included,
  /// and returns whether any did on any rank.
  bool descend(const IndexSet& troubled, IndexSet& moved);

private:
  const Mesh& mesh_;
  double top_level_;
  Buffer& levels_;
  std::int64_t& blended_cells_;
  std::int64_t& rusanov_cells_;
  IndexSet sources_;
  std::array<IndexSet, 2> vertices_by_target_;
};

} // namespace diphase
