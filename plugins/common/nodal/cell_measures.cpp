#include "cell_measures.hpp"

namespace diphase {
namespace {

/// The determinant of a second-order map has the degree 2 d - 1 along each of its d axes.
int points_for(const ReferenceCell& cell, bool is_weighted) {
  return std::max(cell.degree + 1, (cell.degree + 2 * cell.dimension + 1) / 2) + (is_weighted ? 1 : 0);
}

/// The determinant times the gradient of each reference coordinate.
Matrix cofactors(Matrix tangents) {
  for (int axis = tangents.dimension; axis < max_dimension; ++axis) {
    tangents.rows[axis] = Point::unit(axis);
  }
  const auto& [a, b, c] = tangents.rows;
  return {tangents.dimension, {cross(b, c), cross(c, a), cross(a, b)}};
}

} // namespace

CellMeasurer::CellMeasurer(const ReferenceCell& cell, bool is_weighted)
    : cell_(cell), rule_(gauss_rule(cell.shape, points_for(cell, is_weighted))),
      side_rule_(cell.side_rule(points_for(cell, is_weighted))), tests_(cell.node_count(), rule_.size()),
      side_tests_(cell.points_on_side(), side_rule_.size()) {
  for (Index q = 0; q < tests_.cols(); ++q) {
    tests_.col(q) = rule_[q].weight * cell.basis(rule_[q].position);
  }
  for (Index q = 0; q < side_tests_.cols(); ++q) {
    side_tests_.col(q) = side_rule_[q].weight * cell.line.products(side_rule_[q].position, cell.dimension - 1);
  }
}

Eigen::MatrixXd CellMeasurer::of_nodes(const CellMap& map, const BodyWeight& weight) const {
  const int dimension = cell_.dimension;
  Eigen::MatrixXd values(rule_.size(), dimension * dimension + 1);
  for (Index q = 0; q < values.rows(); ++q) {
    const Matrix tangents = map.tangents(rule_[q].position);
    const Matrix metrics = cofactors(tangents);
    for (int k = 0; k < dimension * dimension; ++k) {
      values(q, k) = metrics.rows[k / dimension][k % dimension];
    }
    values(q, values.cols() - 1) = dot(tangents.rows[0], metrics.rows[0]);
    values.row(q) *= weight ? weight(map.position(rule_[q].position)) : 1.0;
  }
  return tests_.lazyProduct(values);
}

Eigen::MatrixXd CellMeasurer::of_side(const CellMap& map, int side, const BodyWeight& weight) const {
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(side_tests_.cols(), cell_.dimension);
  for (Index q = 0; q < values.rows(); ++q) {
    const Point place = cell_.sides[side].position(side_rule_[q].position);
    const Matrix metrics = cofactors(map.tangents(place));
    for (int k = 0; k < cell_.dimension * cell_.dimension; ++k) {
      const int axis = k / cell_.dimension;
      values(q, k % cell_.dimension) += cell_.sides[side].area[axis] * metrics.rows[axis][k % cell_.dimension];
    }
    values.row(q) *= weight ? weight(map.position(place)) : 1.0;
  }
  return side_tests_.lazyProduct(values);
}

} // namespace diphase
