#include "edge_reconstruction.hpp"

#include <diphase/matrix.hpp>

namespace diphase {

EdgeReconstruction::EdgeReconstruction(const Mesh& mesh, const Adjacency& neighbours, int width)
    : positions_(mesh.elements().positions), neighbours_(neighbours), dimension_(mesh.dimension()),
      stride_(pack_count(width) * lanes), places_(neighbours.size(), no_index) {
  for (Index node = 0; node < neighbours.size(); ++node) {
    first_weights_.push_back(static_cast<Index>(weights_.size()));
    GradientFit fit(dimension_);
    for (const Index other : neighbours[node]) {
      weights_.push_back(fit.add(positions_[other] - positions_[node]));
    }
    const Matrix inverse = fit.inverse();
    for (Point& weight : std::span(weights_).subspan(first_weights_.back())) {
      weight = inverse * weight;
    }
  }
}

void EdgeReconstruction::begin_stage(const NodalState& state) {
  state_ = &state;
  for (const Index node : known_) {
    places_[node] = no_index;
  }
  known_.clear();
}

const double* EdgeReconstruction::slopes_at(Index node) {
  if (places_[node] != no_index) {
    return &slopes_[places_[node]];
  }
  const Index size = (dimension_ + 2) * stride_;
  places_[node] = static_cast<Index>(known_.size()) * size;
  known_.push_back(node);
  slopes_.resize(std::max(slopes_.size(), known_.size() * size));
  double* slopes = &slopes_[places_[node]];
  for (Index k = 0; k < stride_; k += lanes) {
    const Pack own = load(state_->primitive(node) + k);
    Pack lowest(0.0);
    Pack highest(0.0);
    auto gradient = Vector<Pack, max_dimension>::zero();
    const Point* weight = &weights_[first_weights_[node]];
    for (const Index other : neighbours_[node]) {
      const Pack difference = load(state_->primitive(other) + k) - own;
      lowest = min(lowest, difference);
      highest = max(highest, difference);
      unrolled<max_dimension>([&](auto axis) { gradient[axis] += (*weight)[axis] * difference; });
      ++weight;
    }
    store(slopes + k, lowest);
    store(slopes + stride_ + k, highest);
    for (int axis = 0; axis < dimension_; ++axis) {
      store(slopes + (axis + 2) * stride_ + k, gradient[axis]);
    }
  }
  return slopes;
}

void EdgeReconstruction::extrapolate(Index node, Index towards, double* midpoint) {
  const double* slopes = slopes_at(node);
  const Point way = positions_[towards] - positions_[node];
  for (Index k = 0; k < stride_; k += lanes) {
    const Pack own = load(state_->primitive(node) + k);
    const Pack ahead = load(state_->primitive(towards) + k) - own;
    Pack rise(0.0);
    for (int axis = 0; axis < dimension_; ++axis) {
      rise += way[axis] * load(slopes + (axis + 2) * stride_ + k);
    }
    const Pack behind = min(max(2.0 * rise - ahead, -load(slopes + stride_ + k)), -load(slopes + k));
    const Pack least = min(0.5 * rise, min(ahead, behind));
    const Pack most = max(0.5 * rise, max(ahead, behind));
    store(midpoint + k, own + (max(least, 0.0) + min(most, 0.0)));
  }
}

} // namespace diphase
