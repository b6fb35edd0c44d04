#include <diphase/matrix.hpp>
#include <diphase/shape.hpp>

#include <numbers>
#include <vector>

namespace diphase {
namespace {

/// Points on a reference cell, with gradients in its own coordinates.
using Rule = std::vector<QuadraturePoint>;

/// One point near each corner, at the barycentric coordinate `own` from it. It is exact to degree 2.
Rule simplex_rule(int dimension, double own, double measure) {
  Rule rule(dimension + 1);
  for (int q = 0; q <= dimension; ++q) {
    rule[q].weight = measure / (dimension + 1);
    rule[q].basis[0] = q == 0 ? own : (1.0 - own) / dimension;
    for (int corner = 1; corner <= dimension; ++corner) {
      rule[q].basis[corner] = q == corner ? own : (1.0 - own) / dimension;
      rule[q].gradients[corner] = Point::unit(corner - 1);
      rule[q].gradients[0][corner - 1] = -1.0;
    }
  }
  return rule;
}

Rule segment_rule() { return simplex_rule(1, 0.5 + 0.5 * std::numbers::inv_sqrt3, 1.0); }

/// Sweeps a base along `axis`. Each of its corners ends at the corner that `top` gives.
Rule swept(const Rule& base, int axis, const std::vector<int>& top) {
  Rule rule;
  for (const QuadraturePoint& along : segment_rule()) {
    for (const QuadraturePoint& across : base) {
      QuadraturePoint& point = rule.emplace_back();
      point.weight = along.weight * across.weight;
      for (int corner = 0; corner < std::ssize(top); ++corner) {
        for (int end = 0; end < 2; ++end) {
          const int target = end == 0 ? corner : top[corner];
          point.basis[target] += along.basis[end] * across.basis[corner];
          point.gradients[target] += along.basis[end] * across.gradients[corner] +
                                     along.gradients[end][0] * across.basis[corner] * Point::unit(axis);
        }
      }
    }
  }
  return rule;
}

const Rule& reference_rule(Shape shape) {
  static const Rule triangle = simplex_rule(2, 2.0 / 3.0, 0.5);
  static const Rule square = swept(segment_rule(), 1, {3, 2});
  static const std::array rules{segment_rule(),
                                triangle,
                                square,
                                simplex_rule(3, (5.0 + 3.0 * std::sqrt(5.0)) / 20.0, 1.0 / 6.0),
                                swept(square, 2, {4, 5, 6, 7}),
                                swept(triangle, 2, {3, 4, 5}),
                                swept(square, 2, {4, 4, 4, 4})};
  return rules[static_cast<std::size_t>(shape)];
}

/// Its position there, and the Jacobian matrix.
std::pair<Point, Matrix> map_to_cell(const CellGeometry& cell, const QuadraturePoint& point) {
  const ShapeTraits& traits = traits_of(cell.shape);
  // Relative to the first corner, so that a small cell far from the origin keeps its digits.
  Point offset = Point::zero();
  Matrix jacobian{traits.dimension};
  for (int corner = 1; corner < traits.corners; ++corner) {
    const Point edge = cell.corners[corner] - cell.corners[0];
    offset += point.basis[corner] * edge;
    jacobian.add_outer(point.gradients[corner], edge);
  }
  return {cell.corners[0] + offset, jacobian};
}

/// As a fan of triangles from its first corner.
Measure polygon_measure(std::span<const Point> corners) {
  double twice_area = 0.0;
  Point moment = Point::zero();
  for (std::size_t k = 2; k < corners.size(); ++k) {
    const Point from = corners[k - 1] - corners[0];
    const Point to = corners[k] - corners[0];
    const double part = cross(from, to)[2];
    twice_area += part;
    moment += part * (from + to);
  }
  return {0.5 * twice_area, corners[0] + (1.0 / (3.0 * twice_area)) * moment};
}

} // namespace

Bounds CellGeometry::bounds() const {
  Bounds box{corners[0], corners[0]};
  for (int corner = 1; corner < traits_of(shape).corners; ++corner) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      box.lower[axis] = std::min(box.lower[axis], corners[corner][axis]);
      box.upper[axis] = std::max(box.upper[axis], corners[corner][axis]);
    }
  }
  return box;
}

Measure CellGeometry::measure() const {
  if (traits_of(shape).dimension == 2) {
    return polygon_measure(std::span(corners).first(traits_of(shape).corners));
  }
  double volume = 0.0;
  Point moment = Point::zero();
  Point first = Point::zero();
  for (const QuadraturePoint& point : reference_rule(shape)) {
    const auto [position, jacobian] = map_to_cell(*this, point);
    const double weight = point.weight * jacobian.determinant();
    first = volume == 0.0 ? position : first;
    volume += weight;
    moment += weight * (position - first);
  }
  return {volume, first + (1.0 / volume) * moment};
}

bool CellGeometry::holds(const Point& point) const {
  const double size = norm(corners[1] - corners[0]);
  for (int number = 0; number < std::ssize(traits_of(shape).sides); ++number) {
    const SideGeometry side(*this, number);
    if (dot(point - side.centre, side.area) > 1e-9 * size * norm(side.area)) {
      return false;
    }
  }
  return true;
}

SideGeometry::SideGeometry(const CellGeometry& cell, int side) : centre{}, area{}, corner_areas{} {
  const SideCorners& corners = traits_of(cell.shape).sides[side];
  if (corners.size == 2) {
    *this = {cell.corners[corners.corners[0]], cell.corners[corners.corners[1]]};
    return;
  }
  const auto at = [&](int k) { return cell.corners[corners.corners[k % corners.size]]; };
  const auto turn = [&](int k) { return cross(at(k + 1) - at(k), at(k + corners.size - 1) - at(k)); };
  for (int k = 0; k < corners.size; ++k) {
    if (corners.size == 1) {
      corner_areas[k] = {side == 0 ? -1.0 : 1.0, 0, 0};
    } else if (corners.size == 3) {
      corner_areas[k] = (1.0 / 6.0) * turn(0);
    } else {
      // The normal of a bilinear patch is bilinear too, so the mass matrix of a square integrates it.
      corner_areas[k] = (1.0 / 36.0) * (4.0 * turn(k) + 2.0 * (turn(k + 1) + turn(k + 3)) + turn(k + 2));
    }
    area += corner_areas[k];
  }
  for (int k = 1; k < corners.size; ++k) {
    centre += dot(corner_areas[k], area) / dot(area, area) * (at(k) - at(0));
  }
  centre += at(0);
}

Quadrature::Quadrature(const CellGeometry& cell) : size_(static_cast<int>(reference_rule(cell.shape).size())) {
  const ShapeTraits& traits = traits_of(cell.shape);
  std::ranges::copy(reference_rule(cell.shape), points_.begin());
  for (int q = 0; q < size_; ++q) {
    QuadraturePoint& point = points_[q];
    const auto [position, jacobian] = map_to_cell(cell, point);
    point.position = position;
    point.weight *= jacobian.determinant();
    const Matrix inverse = jacobian.inverse();
    for (int corner = 0; corner < traits.corners; ++corner) {
      point.gradients[corner] = inverse * point.gradients[corner];
    }
  }
}

double Quadrature::volume() const {
  double volume = 0.0;
  for (const QuadraturePoint& point : *this) {
    volume += point.weight;
  }
  return volume;
}

} // namespace diphase
