#include <diphase/shape.hpp>

#include <Eigen/Dense>

#include <numbers>
#include <vector>

namespace diphase {
namespace {

/// The basis on the unit simplex or the unit cube, with gradients in those reference coordinates.
QuadraturePoint reference_point(Shape shape, const Point& at, double weight) {
  const double x = at[0];
  const double y = at[1];
  switch (shape) {
  case Shape::segment:
    return {at, weight, {1 - x, x}, {Point{-1, 0, 0}, Point{1, 0, 0}}};
  case Shape::triangle:
    return {at, weight, {1 - x - y, x, y}, {Point{-1, -1, 0}, Point{1, 0, 0}, Point{0, 1, 0}}};
  case Shape::quadrilateral:
    break;
  }
  return {at,
          weight,
          {(1 - x) * (1 - y), x * (1 - y), x * y, (1 - x) * y},
          {Point{y - 1, x - 1, 0}, Point{1 - y, -x, 0}, Point{y, x, 0}, Point{-y, 1 - x, 0}}};
}

std::vector<QuadraturePoint> make_rule(Shape shape, const std::vector<Point>& points, double measure) {
  std::vector<QuadraturePoint> rule;
  rule.reserve(points.size());
  for (const Point& at : points) {
    rule.push_back(reference_point(shape, at, measure / static_cast<double>(points.size())));
  }
  return rule;
}

const std::vector<QuadraturePoint>& reference_rule(Shape shape) {
  constexpr double low = 0.5 - 0.5 * std::numbers::inv_sqrt3;
  constexpr double high = 0.5 + 0.5 * std::numbers::inv_sqrt3;
  static const std::array rules{
      make_rule(Shape::segment, {{low, 0, 0}, {high, 0, 0}}, 1.0),
      make_rule(Shape::triangle, {{1. / 6, 1. / 6, 0}, {2. / 3, 1. / 6, 0}, {1. / 6, 2. / 3, 0}}, 0.5),
      make_rule(Shape::quadrilateral, {{low, low, 0}, {high, low, 0}, {high, high, 0}, {low, high, 0}}, 1.0)};
  return rules[static_cast<std::size_t>(shape)];
}

Eigen::Map<const Eigen::Vector3d> as_vector(const Point& point) {
  return Eigen::Map<const Eigen::Vector3d>(point.components.data());
}

} // namespace

Quadrature::Quadrature(const CellGeometry& cell) : size_(static_cast<int>(reference_rule(cell.shape).size())) {
  const ShapeTraits& traits = traits_of(cell.shape);
  std::ranges::copy(reference_rule(cell.shape), points_.begin());
  for (int q = 0; q < size_; ++q) {
    QuadraturePoint& point = points_[q];
    // Relative to the first corner, so that a small cell far from the origin keeps its digits.
    Point offset = Point::zero();
    Eigen::Matrix3d jacobian = Eigen::Matrix3d::Zero();
    for (int corner = 1; corner < traits.corners; ++corner) {
      const Point edge = cell.corners[corner] - cell.corners[0];
      offset += point.basis[corner] * edge;
      jacobian += as_vector(point.gradients[corner]) * as_vector(edge).transpose();
    }
    for (int axis = traits.dimension; axis < max_dimension; ++axis) {
      jacobian(axis, axis) = 1.0;
    }
    point.position = cell.corners[0] + offset;
    point.weight *= jacobian.determinant();
    const Eigen::Matrix3d inverse = jacobian.inverse();
    for (int corner = 0; corner < traits.corners; ++corner) {
      const Eigen::Vector3d gradient = inverse * as_vector(point.gradients[corner]);
      point.gradients[corner] = {gradient.x(), gradient.y(), gradient.z()};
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

Point Quadrature::centroid() const {
  Point moment = Point::zero();
  for (const QuadraturePoint& point : *this) {
    moment += point.weight * (point.position - points_[0].position);
  }
  return points_[0].position + (1.0 / volume()) * moment;
}

} // namespace diphase
