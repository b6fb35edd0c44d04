#include "smoothness.hpp"

#include <diphase/matrix.hpp>

namespace diphase {
namespace {

/// The share of the largest range of any derivative by which each may pass its own. Along a ridge one
/// derivative is all but constant, and its noise would otherwise fail the test. It has no effect in 1D.
constexpr double cross_slack = 0.25;

} // namespace

SmoothnessDetector::SmoothnessDetector(const PointGraph& graph, const PackedAdjacency& neighbours)
    : point_neighbours_(graph.point_neighbours), neighbours_(neighbours),
      positions_(graph.point_neighbours.size(), graph.mesh.dimension()),
      inverse_moments_(positions_.size(), positions_.width() * positions_.width()),
      gradients_(positions_.size(), positions_.width()), roughness_(positions_.size(), 1),
      stencil_(positions_.size()) {
  const int dimension = positions_.width();
  for (Index point = 0; point < positions_.size(); ++point) {
    Matrix moments{dimension};
    for (const Index neighbour : point_neighbours_[point]) {
      const Point offset = graph.positions[neighbour] - graph.positions[point];
      moments.add_outer(offset, offset);
    }
    const Matrix inverse = moments.inverse();
    for (int row = 0; row < dimension; ++row) {
      positions_[row][point] = graph.positions[point][row];
      for (int column = 0; column < dimension; ++column) {
        inverse_moments_[row * dimension + column][point] = inverse.rows[row][column];
      }
    }
  }
}

template <int Dim>
Vector<Pack, Dim> SmoothnessDetector::gradient(const double* field, Index first) const {
  using Direction = Vector<Pack, Dim>;
  const auto here = load<Direction>(positions_, first);
  const Pack value = load(field + first);
  Direction moment = Direction::zero();
  for (const PackIndex& neighbour : neighbours_[first]) {
    moment += (neighbour.gather(field) - value) * (neighbour.gather_vector<Dim>(positions_) - here);
  }
  const auto inverse = load<std::array<Direction, Dim>>(inverse_moments_, first);
  Direction result;
  for (int axis = 0; axis < Dim; ++axis) {
    result[axis] = dot(inverse[axis], moment);
  }
  return result;
}

template <int Dim>
Pack SmoothnessDetector::roughness_of_pack(Index first) const {
  using Direction = Vector<Pack, Dim>;
  const auto here = load<Direction>(positions_, first);
  Direction excess;
  Direction range;
  Pack poison(0.0); // Zero, unless a neighbour is not a number. min and max would lose that.
  for (int axis = 0; axis < Dim; ++axis) {
    const double* derivative = gradients_[axis];
    const Direction curvature = gradient<Dim>(derivative, first);
    Pack lowest(0.0);
    Pack highest(0.0);
    Pack lowest_continued(0.0);
    Pack highest_continued(0.0);
    for (const PackIndex& neighbour : neighbours_[first]) {
      const Pack change = neighbour.gather(derivative) - load(derivative + first);
      const Pack continued = 0.5 * dot(curvature, neighbour.gather_vector<Dim>(positions_) - here);
      lowest = min(lowest, change);
      highest = max(highest, change);
      lowest_continued = min(lowest_continued, continued);
      highest_continued = max(highest_continued, continued);
    }
    poison += 0.0 * curvature[0];
    excess[axis] = max(highest_continued - highest, lowest - lowest_continued);
    range[axis] = highest - lowest;
  }
  Pack worst(-HUGE_VAL);
  for (int axis = 0; axis < Dim; ++axis) {
    Pack slack(0.0);
    for (int other = 0; other < Dim; ++other) {
      slack = max(slack, cross_slack * (range[other] - range[axis]));
    }
    worst = max(worst, excess[axis] - slack);
  }
  return worst + poison;
}

template <int Dim>
[[gnu::flatten]] void SmoothnessDetector::measure(const double* field, const IndexSet& points) {
  stencil_.clear();
  for (const Index point : points) {
    stencil_.insert(point);
    stencil_.insert(point_neighbours_[point]);
  }
  packs_.cover(stencil_, positions_.size());
  for (const Index first : packs_) {
    store(gradients_, first, gradient<Dim>(field, first));
  }
  packs_.cover(points, positions_.size());
  for (const Index first : packs_) {
    store(roughness_[0] + first, roughness_of_pack<Dim>(first));
  }
}

void SmoothnessDetector::measure(const double* field, const IndexSet& points) {
  with_dimension(positions_.width(), [&](auto dimension) { measure<dimension()>(field, points); });
}

} // namespace diphase
