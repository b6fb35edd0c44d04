#include "locate.hpp"

#include <numeric>

namespace diphase {
namespace {

bool holds(const CellGeometry& cell, const Point& point) {
  const double size = norm(cell.corners[1] - cell.corners[0]);
  for (int number = 0; number < std::ssize(traits_of(cell.shape).sides); ++number) {
    const SideGeometry side(cell, number);
    if (dot(point - side.centre, side.area) > 1e-9 * size * norm(side.area)) {
      return false;
    }
  }
  return true;
}

/// The bounds of a cell, with a margin for round-off and for warped sides.
std::array<Point, 2> loose_bounds(const CellGeometry& cell) {
  std::array<Point, 2> bounds{};
  for (int axis = 0; axis < max_dimension; ++axis) {
    const auto [low, high] = std::ranges::minmax(std::span(cell.corners).first(traits_of(cell.shape).corners), {},
                                                 [&](const Point& corner) { return corner[axis]; });
    bounds[0][axis] = low[axis] - 0.1 * (high[axis] - low[axis]);
    bounds[1][axis] = high[axis] + 0.1 * (high[axis] - low[axis]);
  }
  return bounds;
}

} // namespace

std::vector<Located> locate_points(const Mesh& mesh, std::span<const Point> points) {
  std::vector<Located> located(points.size(), {false, no_index});
  std::vector<std::size_t> by_x(points.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  const auto x_of = [&](std::size_t k) { return points[k][0]; };
  std::ranges::sort(by_x, {}, x_of);

  for (Index cell = 0; cell < mesh.cell_count() && !points.empty(); ++cell) {
    const CellGeometry geometry = mesh.cell_geometry(cell);
    const auto [low, high] = loose_bounds(geometry);
    for (auto k = std::ranges::lower_bound(by_x, low[0], {}, x_of); k != by_x.end() && x_of(*k) <= high[0]; ++k) {
      const Point& point = points[*k];
      Index& best = located[*k].cell;
      if (point[1] >= low[1] && point[1] <= high[1] && point[2] >= low[2] && point[2] <= high[2] &&
          (best == no_index || mesh.cell_id(cell) < mesh.cell_id(best)) && holds(geometry, point)) {
        best = cell;
      }
    }
  }
  for (Located& result : located) {
    const double id = result.cell == no_index ? HUGE_VAL : static_cast<double>(mesh.cell_id(result.cell));
    const double lowest = ranks::min(id);
    result = {lowest < HUGE_VAL, id == lowest ? result.cell : no_index};
  }
  return located;
}

} // namespace diphase
