#include "boundary_trends.hpp"

#include <diphase/matrix.hpp>

#include <set>

namespace diphase {
namespace {

/// In an order that no partition changes.
std::vector<Index> cells_around(const Mesh& mesh, Index cell) {
  std::vector<Index> around;
  for (const Index vertex : mesh.elements().cell_vertices[cell]) {
    std::ranges::copy_if(mesh.connectivity().vertex_cells[vertex], std::back_inserter(around),
                         [&](Index other) { return other != cell && std::ranges::count(around, other) == 0; });
  }
  return around;
}

} // namespace

BoundaryTrends::BoundaryTrends(const SweepParts& parts) : mesh_(parts.mesh) {
  if (std::ranges::none_of(parts.boundaries, &Boundary::reads_trend)) {
    return;
  }
  const Connectivity& connectivity = mesh_.connectivity();
  for (int k = 0; k < parts.model.width(); ++k) {
    if (parts.model.variables().primitive.quantity_of(k).is_vector) {
      components_.push_back(k);
    }
  }
  std::set<Index> cells;
  for (const Face& face : connectivity.faces(connectivity.boundary_face_count)) {
    ways_.push_back(2.0 * dot(face.centre - connectivity.centres[face.cells[0]], face.normal) * face.normal);
    if (face.cells[0] < mesh_.cell_count() && parts.boundaries[face.boundary]->reads_trend()) {
      cells.insert(face.cells[0]);
    }
  }
  for (const Index cell : cells) {
    Stencil& stencil = stencils_.emplace_back(Stencil{cell});
    GradientFit fit(mesh_.dimension());
    for (const Index other : cells_around(mesh_, cell)) {
      stencil.terms.push_back({other, fit.add(connectivity.centres[other] - connectivity.centres[cell])});
    }
    const Matrix inverse = fit.inverse();
    for (Term& term : stencil.terms) {
      term.weight = inverse * term.weight;
    }
  }
  gradients_ = Buffer(mesh_.elements().cells.size(), static_cast<int>(components_.size()) * mesh_.dimension());
  trends_ = Buffer(connectivity.boundary_face_count, parts.model.width());
}

ConstBatch BoundaryTrends::find(const PointTable& states) {
  if (components_.empty()) {
    return {};
  }
  const int dimension = mesh_.dimension();
  const auto gradient = [&](std::size_t k) {
    return gradients_.view().components(static_cast<int>(k) * dimension, dimension);
  };
  for (const auto& [cell, terms] : stencils_) {
    for (std::size_t k = 0; k < components_.size(); ++k) {
      Point sum = Point::zero();
      for (const auto& [other, weight] : terms) {
        sum += (states.row(other)[components_[k]] - states.row(cell)[components_[k]]) * weight;
      }
      set_point(gradient(k), cell, sum);
    }
  }
  mesh_.elements().cells.update_ghosts(gradients_);
  for (Index face = 0; face < trends_.size(); ++face) {
    for (std::size_t k = 0; k < components_.size(); ++k) {
      trends_[components_[k]][face] =
          dot(ways_[face], get_point(gradient(k), mesh_.connectivity().face_cells[face][0]));
    }
  }
  return trends_;
}

} // namespace diphase
