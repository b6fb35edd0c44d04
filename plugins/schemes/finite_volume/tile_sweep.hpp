// Sweeps one tile of a Cartesian grid, slab by slab, so that all its intermediate values stay in cache.
//
// A slab is a layer of cells across the last axis: a row in 2D and a plane in 3D. In 1D the tile is one
// slab. Slabs are flat arrays with a margin, so each kernel covers a whole one in a single call.
#pragma once

#include "grid_storage.hpp"
#include "products.hpp"
#include "sweep.hpp"

namespace diphase {

class TileSweep {
public:
  /// No tile may be larger than `tile_size` along the axes of a slab.
  TileSweep(const SweepParts& parts, const Grid& grid, const GridStorage& storage, const GridPoint& tile_size);

  void advance(const GridRange& tile, const Stage& stage, std::span<double> outflow);

private:
  enum End : std::uint8_t { lower, upper };

  /// A run of places in a slab's arrays.
  struct Span {
    Index first;
    Index count;
  };

  [[nodiscard]] GridRange slab(const GridRange& range, Index layer) const {
    return range.with(last_axis_, layer, layer + 1);
  }
  [[nodiscard]] Index place(const GridPoint& cell) const;
  [[nodiscard]] Span span(const GridRange& cells) const;
  [[nodiscard]] Index stride(int axis) const { return axis == 0 ? 1 : pitch_; }
  /// Whether `range` reaches a boundary of the grid.
  [[nodiscard]] bool touches(const GridRange& range, int axis, End end) const;
  /// The layer of `range` at one end of an axis.
  [[nodiscard]] static GridRange edge(const GridRange& range, int axis, End end);

  [[nodiscard]] GridPoint inside_box(GridPoint cell) const;

  [[nodiscard]] Batch primitives(Index layer);
  [[nodiscard]] Batch face_states(Index layer, int axis, End end);
  /// Through the lower face of each cell.
  [[nodiscard]] Batch fluxes(Index layer, int axis);

  void load_slab(Index layer);
  void load_or_mirror(Index layer, End end);
  void reconstruct(Index layer);
  void find_fluxes_within(Index layer);
  void find_fluxes_below(Index layer);
  void evaluate_fluxes(const Span& faces, int axis, ConstBatch left, ConstBatch right, Batch result);
  void apply_boundary(const GridRange& cells, int axis, End end, ConstBatch state, ConstBatch inner, Batch outer);
  void count_outflow(const GridRange& faces, int axis, End end, ConstBatch flux);
  template <int Dim>
  void update(Index layer);

  SweepParts parts_;
  const Grid& grid_;
  const GridStorage& storage_;
  std::unique_ptr<GridReconstruction> reconstruction_;
  Products products_;
  int width_;
  int flux_width_;
  int last_axis_; ///< The axis along which slabs follow each other.
  Index pitch_;   ///< From one row of a slab to the next.
  Index slab_size_;

  Buffer primitives_;  ///< Three slabs in turn.
  Buffer face_states_; ///< Two slabs in turn.
  Buffer fluxes_;      ///< One slab for each axis, and a second for the last axis.
  Buffer normals_;     ///< For each axis.
  Buffer scratch_;     ///< For boundary points, and the ghosts at the end of a row.

  // Of the tile in hand.
  GridRange tile_{};
  GridRange reconstructed_{};
  GridRange loaded_{};
  const Stage* stage_ = nullptr;
  std::span<double> outflow_;
};

} // namespace diphase
