// What the update of each block of owned cells needs from others.
//
// Blocks are updated in their order. Just before the first of them needs it, a block puts its primitive states and
// their traces into a slot. The slot passes on after the last, so these never leave the cache.
#pragma once

#include "common/nodal/nodal_space.hpp"

#include "common/stepping/boundary_sites.hpp"

#include <diphase/simd/gather.hpp>

namespace diphase {

/// An index for each lane. On a structured mesh they form two runs at most, which two loads fetch.
class RunIndex {
public:
  template <std::invocable<Index> Function>
  explicit RunIndex(const Function& index_of)
      : general_(index_of), starts_{general_[0], general_[lanes - 1] - (lanes - 1)} {
    while (first_length_ < lanes && general_[first_length_] == starts_[0] + first_length_) {
      ++first_length_;
    }
    for (Index lane = first_length_; lane < lanes; ++lane) {
      has_two_runs_ = has_two_runs_ && starts_[1] >= 0 && general_[lane] == starts_[1] + lane;
    }
  }

  /// As that of PackIndex.
  template <class Use>
  [[gnu::always_inline]] void gather_each(const ConstBatch batch, const Use& use) const {
    if (!has_two_runs_) {
      general_.gather_each(batch, use);
      return;
    }
    const Mask is_in_first = first_lanes(first_length_);
    const auto [first, second] = starts_;
    for (int component = 0; component < batch.width(); ++component) {
      use(component, select(is_in_first, load(batch[component] + first), load(batch[component] + second)));
    }
  }

private:
  PackIndex general_;
  std::array<Index, 2> starts_;
  Index first_length_ = 0;
  bool has_two_runs_ = true;
};

struct BlockLinks {
  struct BoundaryPoint {
    BoundaryId boundary;
    int face_point;
    Index lane;
  };

  std::vector<Index> needed_blocks;
  std::vector<Index>
      neighbours; ///< For each side, and then lane. On a boundary or a hanging face it is the cell itself.
  std::vector<RunIndex> across; ///< For each pack of face points, where the slots hold those that face them.
  /// For each side, whether all its neighbours have found the flux by the time that this block needs it.
  std::vector<bool> may_borrow;
  std::vector<BoundaryPoint> boundary_points;
  std::unique_ptr<BoundarySites> sites; ///< Of those, if there are any.
};

class SweepPlan {
public:
  SweepPlan(const NodalSpace& space, std::span<const std::shared_ptr<const Boundary>> boundaries);

  Index slot_size; ///< In face points.
  Index slot_count = 0;
  std::vector<Index> slots; ///< For each block.
  std::vector<BlockLinks> links;

private:
  void find_neighbours(const NodalSpace& space, const Block& block);
  void find_lenders(const NodalSpace& space, Index number);
  void assign_slots();
  void link_faces(const NodalSpace& space, const Block& block, BlockLinks& own) const;
};

} // namespace diphase
