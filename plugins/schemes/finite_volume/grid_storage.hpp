// Where the cells of a grid lie in a field: the owned ones, then rows of ghosts, then the ghosts that
// continue each row along x. So the owned cells are one batch, and every row is contiguous.
#pragma once

#include <diphase/grid.hpp>
#include <diphase/ownership.hpp>

#include <vector>

namespace diphase {

class GridStorage {
public:
  GridStorage(const Grid& grid, Index stencil_radius);

  /// The faces of the first layer are reconstructed too, so there is one more than the stencil's radius.
  [[nodiscard]] Index ghost_layers() const { return ghost_layers_; }
  [[nodiscard]] const GridRange& owned() const { return owned_; }
  [[nodiscard]] const GridRange& stored() const { return stored_; }
  [[nodiscard]] const Ownership& ownership() const { return ownership_; }

  /// As in Sweep.
  void add_neighbours(Index cell, IndexSet& set) const;

  /// The place of a stored cell.
  [[nodiscard]] Index place(const GridPoint& cell) const;

  /// Covers a range of stored cells with calls of `function(first, count)`, each for cells along x that follow each
  /// other in a field.
  template <class Function>
  void for_each_run(const GridRange& range, const Function& function) const {
    const auto within_range = [&](Index x) { return std::clamp(x, range.lower[0], range.upper[0]); };
    const std::array cuts{range.lower[0], within_range(owned_.lower[0]), within_range(owned_.upper[0]),
                          range.upper[0]};
    range.for_each_row([&](const GridPoint& row) {
      for (int k = 0; k < 3; ++k) {
        if (cuts[k] < cuts[k + 1]) {
          function(GridPoint{cuts[k], row[1], row[2]}, cuts[k + 1] - cuts[k]);
        }
      }
    });
  }

private:
  [[nodiscard]] Index row_number(const GridPoint& cell) const {
    return cell[1] - stored_.lower[1] + stored_.extent(1) * (cell[2] - stored_.lower[2]);
  }

  Index ghost_layers_;
  GridRange owned_;
  GridRange stored_;
  std::vector<Index> row_starts_;
  std::vector<GridPoint> ghosts_;
  Index first_row_end_ = 0;
  Ownership ownership_;
};

} // namespace diphase
