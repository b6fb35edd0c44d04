#include <diphase/grid.hpp>

#include <algorithm>

namespace diphase {

GridPoint GridRange::point_at(Index offset) const {
  const Index row = offset / extent(0);
  return lower + GridPoint{offset % extent(0), row % extent(1), row / extent(1)};
}

GlobalId GridRange::wrapped_offset(const GridPoint& point) const {
  GlobalId result = 0;
  for (int axis = max_dimension - 1; axis >= 0; --axis) {
    const Index period = extent(axis);
    result = result * period + ((point[axis] - lower[axis]) % period + period) % period;
  }
  return result;
}

GridRange GridRange::piece(int axis, Index part, Index parts) const {
  const auto cut = [&](GlobalId number) { return lower[axis] + static_cast<Index>(extent(axis) * number / parts); };
  return with(axis, cut(part), cut(part + 1));
}

Shape Grid::shape() const {
  return std::array{Shape::segment, Shape::quadrilateral, Shape::hexahedron}[dimension - 1];
}

Point Grid::position(const GridPoint& cell, const Point& within) const {
  Point point = Point::zero();
  for (int axis = 0; axis < dimension; ++axis) {
    point[axis] = lower[axis] + (upper[axis] - lower[axis]) * (cell[axis] + within[axis]) / cells[axis];
  }
  return point;
}

GridRange Grid::grown(GridRange range, Index layers) const {
  for (int axis = 0; axis < dimension; ++axis) {
    range.lower[axis] -= layers;
    range.upper[axis] += layers;
    if (!is_periodic(axis)) {
      range = range.with(axis, std::max(range.lower[axis], 0), std::min(range.upper[axis], cells[axis]));
    }
  }
  return range;
}

} // namespace diphase
