// Where the nodes of each cell lie in a field, and which of them meet across faces.
//
// Cells of one shape form blocks. A block holds one node after another, each for all its cells, so that the lanes
// of a pack are cells. The blocks of the owned cells come first, and those of ghosts follow.
#pragma once

#include "common/nodal/cell_kernels.hpp"
#include "common/nodal/cell_measures.hpp"
#include "mortar.hpp"
#include "subcell_graph.hpp"

#include <map>

namespace diphase {

/// All that belongs to one shape at the scheme's degree.
struct CellType {
  CellType(Shape shape, int degree, bool is_weighted = false);
  CellType(const CellType&) = delete;
  CellType& operator=(const CellType&) = delete;

  ReferenceCell reference;
  Index width; ///< The number of cells in a full block.
  SubcellGraph subcells;
  CellMeasurer measurer;
  std::unique_ptr<const CellKernels> kernels;

  [[nodiscard]] Index node_points() const { return reference.node_count() * width; }
  [[nodiscard]] Index side_points() const { return reference.points_on_side() * width; }
  [[nodiscard]] Index face_points() const { return reference.face_point_count() * width; }
};

struct Block {
  const CellType& type;
  std::span<const Index> cells;
  Index first_place; ///< Of its cells, among those of all blocks.
  Index first_point;

  [[nodiscard]] Index count() const { return static_cast<Index>(cells.size()); }
  [[nodiscard]] bool is_full() const { return count() == type.width; }
  [[nodiscard]] Index point(int node, Index lane) const { return first_point + node * count() + lane; }
  /// Kernels see a short block filled up with its last cell.
  [[nodiscard]] Index cell_in(Index lane) const { return cells[std::min(lane, count() - 1)]; }

  /// Its part of a field as kernels see it. That of a short block is a copy in `scratch`.
  [[nodiscard]] ConstBatch read(ConstBatch field, Batch scratch) const;
  /// Where a kernel may write its part, and what to call afterwards.
  [[nodiscard]] Batch room(Batch field, Batch scratch) const;
  void commit(ConstBatch values, Batch field) const;
};

/// What lies beyond a side of a cell.
struct Beyond {
  Index cell = no_index; ///< None on a boundary, at a hanging face, or past the last ghosts.
  int side = 0;
  std::span<const int> face_points{}; ///< The neighbour's, for each on the side.
};

/// The finer cell of a hanging face.
struct FinerSide {
  Index cell;
  int side;
  std::span<const int> points; ///< In the Mortar's lattice, for each on that side.
};

class NodeLayout {
public:
  /// All ranks construct it together. Throws InputError for a cell that has no such polynomials.
  NodeLayout(const Mesh& mesh, int degree);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] int degree() const { return blocks_.front().type.reference.degree; }
  [[nodiscard]] const Ownership& points() const { return points_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] std::span<const Block> owned_blocks() const { return std::span(blocks_).first(owned_blocks_); }
  /// The largest of a size over the types of cells.
  [[nodiscard]] Index most(const std::function<Index(const CellType&)>& size) const;

  struct Seat {
    Index block;
    Index lane;
  };
  [[nodiscard]] bool has_nodes(Index cell) const { return cell < std::ssize(seats_); }
  [[nodiscard]] const Seat& seat(Index cell) const { return seats_[cell]; }
  [[nodiscard]] const Block& block_of(Index cell) const { return blocks_[seats_[cell].block]; }
  [[nodiscard]] Index point(Index cell, int node) const { return block_of(cell).point(node, seats_[cell].lane); }
  [[nodiscard]] Index cell_at(Index point) const;

  [[nodiscard]] Beyond beyond(Index cell, int side) const;

  // These two are for adaptive meshes, which have one shape.
  [[nodiscard]] const Mortar& mortar() const { return *mortar_; }
  [[nodiscard]] FinerSide finer_side(const SplitSide& split, Index face) const;

private:
  void add_blocks(Index from, Index to, int degree);
  [[nodiscard]] Ownership number_points() const;

  const Mesh& mesh_;
  std::map<Shape, CellType> types_;
  std::vector<Index> cells_; ///< In the order of the blocks.
  std::vector<Block> blocks_;
  Index owned_blocks_ = 0;
  Index point_count_ = 0;
  std::vector<Seat> seats_;
  Ownership points_;
  std::unique_ptr<const Mortar> mortar_;

  /// The shapes and sides that meet, and the neighbour's corner at each of the side's own.
  using Joint = std::tuple<Shape, int, Shape, int, std::array<int, 4>>;
  mutable std::map<Joint, std::vector<int>> matches_;
};

} // namespace diphase
