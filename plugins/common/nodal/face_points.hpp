// The face points of all owned blocks in one list, for operators that act on whole fields.
//
// Each block has its part as kernels see it. Copies of the points that face them from other ranks, or across a
// periodic seam, follow. So fields at the nodes need no ghosts.
//
// A block's part ends with the Mortar's lattice for each of its split sides. Those points face the finer cells one
// to one, and stand in for the side's own, so formulas on faces need not know of them.
#pragma once

#include "nodal_space.hpp"

#include "common/stepping/boundary_sites.hpp"

namespace diphase {

class FacePoints {
public:
  /// All ranks construct it together.
  FacePoints(const NodalSpace& space, std::span<const std::shared_ptr<const Boundary>> boundaries);

  [[nodiscard]] Index size() const { return firsts_.back(); }
  [[nodiscard]] const Ownership& ownership() const { return ownership_; }

  /// The part of one owned block.
  template <class Number>
  [[nodiscard]] BasicBatch<Number> part(const Block& block, BasicBatch<Number> values) const {
    return values.slice(first(block), count(block));
  }
  [[nodiscard]] Index first(const Block& block) const { return firsts_[number_of(block)]; }
  [[nodiscard]] Index count(const Block& block) const { return firsts_[number_of(block) + 1] - first(block); }
  [[nodiscard]] Index most_in_a_block() const;

  // These take the part of one block.
  /// Interpolates from its split sides to their lattices.
  void spread(const Block& block, Batch values) const;
  /// Replaces the amounts that pass its split sides with those through their lattices.
  void collect(const Block& block, Batch amounts) const;

  /// Outward, with the size of areas.
  [[nodiscard]] ConstBatch areas() const { return areas_.view().slice(0, size()); }
  /// For each point, the one that faces it. On a boundary that is itself.
  [[nodiscard]] std::span<const Index> across() const { return across_; }

  // The points on boundaries, in one order.
  [[nodiscard]] std::span<const Index> on_boundary() const { return on_boundary_; }
  [[nodiscard]] std::span<const Index> nearest_nodes() const { return nearest_nodes_; }
  [[nodiscard]] std::span<const BoundarySites::Site> site_list() const { return site_list_; }
  [[nodiscard]] const BoundarySites& sites() const { return *sites_; }
  /// The places in that order of those of one block.
  [[nodiscard]] std::span<const Index> sites_of(const Block& block) const { return block_sites_[number_of(block)]; }

private:
  [[nodiscard]] std::ptrdiff_t number_of(const Block& block) const { return &block - space_.blocks().data(); }
  /// The place in its block's part of a point on a side.
  [[nodiscard]] Index place_of(Index cell, int side, int point) const;
  [[nodiscard]] Index lattice_of(const Block& block, std::size_t number) const {
    return block.type.face_points() + static_cast<Index>(number) * space_.mortar().size();
  }
  [[nodiscard]] Buffer first_ids(GlobalId offset) const;
  void link();
  void find_areas();
  void find_sites();

  const NodalSpace& space_;
  std::vector<std::vector<SplitSide>> split_sides_; ///< Of each block.
  std::vector<Index> firsts_{0};
  Ownership ownership_;
  Buffer areas_;
  std::vector<Index> across_;
  std::vector<Index> on_boundary_;
  std::vector<Index> nearest_nodes_;
  std::vector<BoundarySites::Site> site_list_;
  std::unique_ptr<BoundarySites> sites_;
  std::vector<std::vector<Index>> block_sites_;
};

} // namespace diphase
