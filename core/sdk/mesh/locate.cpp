#include "locate.hpp"

#include "sdk/parallel/reduce.hpp"

#include <numeric>

namespace diphase {

std::vector<Located> locate_points(const Mesh& mesh, std::span<const Point> points) {
  std::vector<Located> located(points.size(), {false, no_index});
  std::vector<std::size_t> by_x(points.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  const auto x_of = [&](std::size_t k) { return points[k][0]; };
  std::ranges::sort(by_x, {}, x_of);

  for (Index cell = 0; cell < mesh.cell_count() && !points.empty(); ++cell) {
    const CellGeometry geometry = mesh.cell_geometry(cell);
    // With a margin for round-off and for warped sides.
    const Bounds tight = geometry.bounds();
    const Point low = tight.lower - 0.1 * (tight.upper - tight.lower);
    const Point high = tight.upper + 0.1 * (tight.upper - tight.lower);
    for (auto k = std::ranges::lower_bound(by_x, low[0], {}, x_of); k != by_x.end() && x_of(*k) <= high[0]; ++k) {
      const Point& point = points[*k];
      Index& best = located[*k].cell;
      if (point[1] >= low[1] && point[1] <= high[1] && point[2] >= low[2] && point[2] <= high[2] &&
          (best == no_index || mesh.cell_id(cell) < mesh.cell_id(best)) && geometry.holds(point)) {
        best = cell;
      }
    }
  }
  std::vector<double> ids(located.size());
  std::ranges::transform(located, ids.begin(), [&](const Located& mine) {
    return mine.cell == no_index ? HUGE_VAL : static_cast<double>(mesh.cell_id(mine.cell));
  });
  const std::vector<double> lowest = min_over_ranks(ids);
  for (std::size_t k = 0; k < ids.size(); ++k) {
    located[k] = {lowest[k] < HUGE_VAL, ids[k] == lowest[k] ? located[k].cell : no_index};
  }
  return located;
}

} // namespace diphase
