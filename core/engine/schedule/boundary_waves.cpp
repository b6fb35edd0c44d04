#include "boundary_waves.hpp"

#include <cmath>

namespace diphase {
namespace {

/// A scheme's own Courant number has room for waves that are this much faster.
constexpr double spare_speed = 1.2;
constexpr double entering_courant_number = 0.25;

} // namespace

BoundaryWaves::BoundaryWaves(const Mesh& mesh, const Model& model,
                             std::span<const std::shared_ptr<const Boundary>> boundaries)
    : model_(model) {
  const int dimension = mesh.dimension();
  for (BoundaryId id = 0; id < std::ssize(boundaries); ++id) {
    if (boundaries[id]->only_echoes()) {
      continue;
    }
    std::vector<Face> faces = mesh.boundary_faces();
    std::erase_if(faces, [&](const Face& face) { return face.boundary != id; });
    const auto count = static_cast<Index>(faces.size());
    Patch& patch = patches_.emplace_back(Patch{boundaries[id].get(),
                                               {},
                                               {},
                                               Buffer(count, dimension),
                                               Buffer(count, dimension),
                                               Buffer(count, model.width()),
                                               Buffer(count, model.width()),
                                               Buffer(count, 2 * (dimension + 1))});
    for (Index k = 0; k < count; ++k) {
      patch.cells.push_back(faces[k].cells[0]);
      patch.depths.push_back(mesh.cell_volume(faces[k].cells[0]) / faces[k].area);
      set_point(patch.positions, k, faces[k].centre);
      set_point(patch.normals, k, faces[k].normal);
    }
  }
}

double BoundaryWaves::time_step(Scheme& scheme, double time) {
  double step = HUGE_VAL;
  for (Patch& patch : patches_) {
    scheme.cell_means([&](ConstBatch conserved, Batch primitive) { model_.to_primitive(conserved, primitive); },
                      patch.cells, patch.inner);
    ranks::together([&] { step = std::min(step, time_step(patch, time)); });
  }
  return patches_.empty() ? step : ranks::min(step);
}

double BoundaryWaves::time_step(Patch& patch, double time) const {
  const int dimension = model_.dimension();
  const Batch inside = patch.cones.view().components(0, dimension + 1);
  const Batch outside = patch.cones.view().components(dimension + 1, dimension + 1);
  patch.condition->outer_state({time, patch.positions, patch.normals, patch.inner, patch.inner}, patch.outer);
  model_.wave_cones(patch.inner, inside);
  model_.wave_cones(patch.outer, outside);

  double step = HUGE_VAL;
  for (Index k = 0; k < patch.inner.size(); ++k) {
    const auto fastest = [&](ConstBatch cones) {
      return norm(get_point(cones.components(0, dimension), k)) + cones[dimension][k];
    };
    if (fastest(outside) > spare_speed * fastest(inside)) {
      step = std::min(step, entering_courant_number * patch.depths[k] / fastest(outside));
    }
  }
  return step;
}

} // namespace diphase
