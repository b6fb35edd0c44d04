// Finite volumes on a Cartesian grid, without any connectivity.
#include "grid_storage.hpp"
#include "sweep.hpp"
#include "tile_sweep.hpp"

#include "common/wave_speeds.hpp"

namespace diphase {
namespace {

/// Cuts a range into tiles of nearly equal size, whose slabs fit the second-level cache.
std::vector<GridRange> tiles_of(const GridRange& range, int dimension) {
  const GridPoint longest =
      dimension == 3 ? GridPoint{64, 16, range.extent(2)} : GridPoint{640, range.extent(1), 1};
  std::vector<GridRange> tiles{range};
  for (int axis = max_dimension - 1; axis >= 0; --axis) {
    const std::int64_t extent = range.extent(axis);
    const std::int64_t parts = (extent + longest[axis] - 1) / longest[axis];
    const auto cut = [&](std::int64_t part) {
      return range.lower[axis] + static_cast<Index>(extent * part / parts);
    };
    std::vector<GridRange> smaller;
    for (const GridRange& tile : tiles) {
      for (std::int64_t part = 0; part < parts; ++part) {
        smaller.push_back(tile.with(axis, cut(part), cut(part + 1)));
      }
    }
    tiles = std::move(smaller);
  }
  return tiles;
}

GridPoint largest_extents(const std::vector<GridRange>& tiles) {
  GridPoint extents{1, 1, 1};
  for (const GridRange& tile : tiles) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      extents[axis] = std::max(extents[axis], tile.extent(axis));
    }
  }
  return extents;
}

class GridSweep final : public Sweep {
public:
  GridSweep(const SweepParts& parts, const Grid& grid)
      : grid_(grid), storage_(grid), tiles_(tiles_of(storage_.owned(), grid.dimension)),
        tile_sweep_(parts, grid, storage_, largest_extents(tiles_)), survey_(parts.model) {}

  [[nodiscard]] const Ownership& cells() const override { return storage_.ownership(); }

  [[nodiscard]] bool borders(Index cell, const IndexSet& set) const override {
    const GridPoint centre = storage_.owned().point_at(cell);
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      for (const GridPoint& neighbour : {centre - GridPoint::unit(axis), centre + GridPoint::unit(axis)}) {
        if (storage_.stored().contains(neighbour) && set.contains(storage_.place(neighbour))) {
          return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] double crossing_time(ConstBatch conserved) override {
    return with_dimension(grid_.dimension, [&](auto dimension) {
      constexpr int dim = dimension();
      std::array<double, dim> inverse_spacing{};
      for (int axis = 0; axis < dim; ++axis) {
        inverse_spacing[axis] = 1.0 / grid_.spacing(axis);
      }
      return 1.0 / survey_.largest_rate(conserved, [&](ConstBatch cones, Index i, Index /*point*/) {
        const auto cone = load<WaveCone<Pack, dim>>(cones, i);
        Pack rate(0.0);
        for (int axis = 0; axis < dim; ++axis) {
          rate += inverse_spacing[axis] * (abs(cone.drift[axis]) + cone.spread);
        }
        return rate;
      });
    });
  }

  void advance(const Stage& stage, std::span<double> outflow) override {
    cells().update_ghosts(stage.current);
    for (const GridRange& tile : tiles_) {
      tile_sweep_.advance(tile, stage, outflow);
    }
  }

private:
  const Grid& grid_;
  GridStorage storage_;
  std::vector<GridRange> tiles_;
  TileSweep tile_sweep_;
  WaveSurvey survey_;
};

} // namespace

std::unique_ptr<Sweep> make_grid_sweep(const SweepParts& parts, const Grid& grid) {
  return std::make_unique<GridSweep>(parts, grid);
}

} // namespace diphase
