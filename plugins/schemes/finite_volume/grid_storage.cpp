#include "grid_storage.hpp"

namespace diphase {

GridStorage::GridStorage(const Grid& grid, Index stencil_radius)
    : ghost_layers_(stencil_radius + 1), owned_(grid.block), stored_(grid.grown(owned_, ghost_layers_)),
      first_row_end_(owned_.size()) {
  stored_.with(0, owned_.lower[0], owned_.upper[0]).for_each_row([&](const GridPoint& first) {
    if (owned_.contains(first)) {
      row_starts_.push_back(owned_.offset(first));
    } else {
      row_starts_.push_back(first_row_end_);
      first_row_end_ += owned_.extent(0);
    }
  });
  std::vector<GlobalId> ids(stored_.size());
  ghosts_.resize(stored_.size() - owned_.size());
  stored_.for_each([&](const GridPoint& cell) {
    ids[place(cell)] = grid.cell_id(cell);
    if (!owned_.contains(cell)) {
      ghosts_[place(cell) - owned_.size()] = cell;
    }
  });
  ownership_ = Ownership(std::move(ids), owned_.size(), owned_.size());
}

void GridStorage::add_neighbours(Index cell, IndexSet& set) const {
  const GridPoint centre = cell < owned_.size() ? owned_.point_at(cell) : ghosts_[cell - owned_.size()];
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (const GridPoint& neighbour : {centre - GridPoint::unit(axis), centre + GridPoint::unit(axis)}) {
      if (owned_.contains(neighbour)) {
        set.insert(place(neighbour));
      }
    }
  }
}

Index GridStorage::place(const GridPoint& cell) const {
  const Index x = cell[0];
  if (x >= owned_.lower[0] && x < owned_.upper[0]) {
    return row_starts_[row_number(cell)] + x - owned_.lower[0];
  }
  const Index ghosts_in_row = stored_.extent(0) - owned_.extent(0);
  const Index within_row = x - stored_.lower[0] - (x < owned_.lower[0] ? 0 : owned_.extent(0));
  return first_row_end_ + row_number(cell) * ghosts_in_row + within_row;
}

} // namespace diphase
