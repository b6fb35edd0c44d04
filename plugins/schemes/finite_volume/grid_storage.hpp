// Where the cells of a grid lie in a field: the owned ones, then rows of ghosts, then the ghosts that
// continue each row along x. So the owned cells are one batch, and every row is contiguous.
#pragma once

#include <diphase/grid.hpp>
#include <diphase/ownership.hpp>

#include <vector>

namespace diphase {

class GridStorage {
public:
  static constexpr Index ghost_layers = 2;

  explicit GridStorage(const Grid& grid);

  [[nodiscard]] const GridRange& owned() const { return owned_; }
  [[nodiscard]] const GridRange& stored() const { return stored_; }
  [[nodiscard]] const Ownership& ownership() const { return ownership_; }

  /// Whether the set holds a cell that shares a face with an owned cell.
  [[nodiscard]] bool borders(Index cell, const IndexSet& set) const;

  /// The place of a stored cell.
  [[nodiscard]] Index place(const GridPoint& cell) const;

private:
  [[nodiscard]] Index row_number(const GridPoint& cell) const {
    return cell[1] - stored_.lower[1] + stored_.extent(1) * (cell[2] - stored_.lower[2]);
  }

  GridRange owned_;
  GridRange stored_;
  std::vector<Index> row_starts_;
  Index first_row_end_ = 0;
  Ownership ownership_;
};

} // namespace diphase
