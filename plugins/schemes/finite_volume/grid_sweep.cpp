// Finite volumes on a Cartesian grid, without any connectivity.
#include "grid_storage.hpp"
#include "mesh_crossing.hpp"
#include "tile_sweep.hpp"

#include "common/stepping/wave_speeds.hpp"

namespace diphase {
namespace {

/// Cuts a range into tiles of nearly equal size, whose slabs stay in cache.
void add_tiles(const GridRange& range, int dimension, std::vector<GridRange>& tiles) {
  if (range.size() == 0) {
    return;
  }
  const auto parts = [&](int axis, Index longest) { return (range.extent(axis) + longest - 1) / longest; };
  // Long rows matter more than small slabs, since memory is slow to start on each.
  const GridPoint counts =
      dimension == 3 ? GridPoint{parts(0, 256), parts(1, 16), 1} : GridPoint{parts(0, 768), 1, 1};
  GridRange{{0, 0, 0}, counts}.for_each([&](const GridPoint& part) {
    tiles.push_back(range.piece(0, part[0], counts[0]).piece(1, part[1], counts[1]));
  });
}

struct Tiles {
  std::vector<GridRange> all;
  std::size_t needing_ghosts; ///< The leading ones. The rest can be swept while the ghosts travel.
};

Tiles tiles_of(const GridStorage& storage, int dimension) {
  std::vector<GridRange> tiles;
  GridRange rest = storage.owned();
  for (int axis = dimension - 1; axis >= 0 && ranks::count() > 1; --axis) {
    const Index depth = storage.ghost_layers();
    if (storage.stored().lower[axis] < storage.owned().lower[axis]) {
      const Index cut = std::min(rest.lower[axis] + depth, rest.upper[axis]);
      add_tiles(rest.with(axis, rest.lower[axis], cut), dimension, tiles);
      rest.lower[axis] = cut;
    }
    if (storage.stored().upper[axis] > storage.owned().upper[axis]) {
      const Index cut = std::max(rest.upper[axis] - depth, rest.lower[axis]);
      add_tiles(rest.with(axis, cut, rest.upper[axis]), dimension, tiles);
      rest.upper[axis] = cut;
    }
  }
  const std::size_t rim = tiles.size();
  add_tiles(rest, dimension, tiles);
  // A lone rank has nothing to wait for, so it keeps its tiles whole.
  return {tiles, ranks::count() > 1 ? rim : tiles.size()};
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
      : grid_(grid), tasks_(parts.tasks), storage_(grid, parts.radius), tiles_(tiles_of(storage_, grid.dimension)),
        tile_sweep_(parts, grid, storage_, largest_extents(tiles_.all)), survey_(parts.model) {
    // In 2D, the two radial faces of a cell have the mean weight of its volume, so the step is that of a plane.
    if (const Mesh& mesh = parts.mesh; grid.dimension == 1 && !mesh.geometry().is_plane()) {
      std::vector<double> areas(mesh.connectivity().face_count());
      for (Index face = 0; face < std::ssize(areas); ++face) {
        areas[face] = mesh.body_area(face);
      }
      body_crossing_ = std::make_unique<MeshCrossing>(parts, areas);
    }
  }

  [[nodiscard]] const Ownership& cells() const override { return storage_.ownership(); }

  void add_neighbours(Index cell, IndexSet& set) const override { storage_.add_neighbours(cell, set); }

  [[nodiscard]] double crossing_time(ConstBatch conserved) override {
    if (body_crossing_) {
      return body_crossing_->time(conserved);
    }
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

  void advance(const Stage& stage, StageResult& result) override {
    const auto timing = tasks_.ghosts.start();
    const auto sweep = [&](std::span<const GridRange> tiles) {
      for (const GridRange& tile : tiles) {
        const auto sweeping = tasks_.update.start();
        tile_sweep_.advance(tile, stage, result);
      }
    };
    cells().update_ghosts(stage.current, [&] { sweep(std::span(tiles_.all).subspan(tiles_.needing_ghosts)); });
    sweep(std::span(tiles_.all).first(tiles_.needing_ghosts));
  }

private:
  const Grid& grid_;
  const SweepTasks& tasks_;
  GridStorage storage_;
  Tiles tiles_;
  TileSweep tile_sweep_;
  WaveSurvey survey_;
  std::unique_ptr<MeshCrossing> body_crossing_;
};

} // namespace

std::unique_ptr<Sweep> make_grid_sweep(const SweepParts& parts, const Grid& grid) {
  return std::make_unique<GridSweep>(parts, grid);
}

} // namespace diphase
