#include "mesh_body.hpp"

#include "standing_shocks.hpp"

namespace diphase {

MeshBody::MeshBody(const SweepParts& parts)
    : mesh_(parts.mesh), model_(parts.model), hoop_(parts.model),
      spreadings_(mesh_.cell_count(), mesh_.dimension()) {
  const Connectivity& connectivity = mesh_.connectivity();
  if (mesh_.has_area_steps()) {
    step_.emplace(parts.model);
    surpluses_ = Buffer(mesh_.elements().cells.size(), 2 * parts.model.flux_width());
  }
  if (mesh_.geometry().is_duct()) {
    cones_ = Buffer(mesh_.elements().cells.size(), 2);
    for (Index cell = 0; cell < mesh_.elements().cells.near(); ++cell) {
      is_beside_step_.push_back(
          std::ranges::any_of(connectivity.cell_faces[cell], [&](Index face) { return is_step(face); }));
    }
  }
  for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
    Point sum = Point::zero();
    for (const Index number : connectivity.cell_faces[cell]) {
      const Face face = connectivity.face(number);
      const Point outward = (face.cells[0] == cell ? 1.0 : -1.0) * face.normal;
      sum += (step_ ? mesh_.junction(number).sides[outward[0] > 0.0 ? 0 : 1] : mesh_.body_area(number)) * outward;
    }
    set_point(spreadings_, cell, (1.0 / mesh_.body_volume(cell)) * sum);
  }
}

void MeshBody::see(Index first, ConstBatch primitive) {
  if (cones_.width() > 0) {
    model_.wave_cones(primitive, own_cones_.first(primitive.size()));
    copy(own_cones_.first(primitive.size()), cones_.view().slice(first, primitive.size()));
  }
}

bool MeshBody::is_flat(Index cell) const {
  if (is_beside_step_.empty()) {
    return false;
  }
  const auto across = [&](int end) {
    const Index other = mesh_.connectivity().across(mesh_.connectivity().cell_faces[cell][end], cell);
    return other < cones_.size() ? other : cell;
  };
  return is_beside_step_[cell] || has_standing_shock(cones_, across(0), across(1));
}

void MeshBody::pass_step(Index face, const std::array<Batch, 2>& sides, Index place) {
  const Junction junction = mesh_.junction(face);
  const int width = surpluses_.width() / 2;
  for (int side = 0; side < 2 && step_; ++side) {
    const Index cell = mesh_.connectivity().face_cells[face][side];
    const int end = side == 0 ? mesh_.connectivity().side_behind(face) : 1 - mesh_.connectivity().side_behind(face);
    step_->narrow({junction.sides[1 - end], junction.area, 2.0 * end - 1.0}, sides[side], place,
                  surpluses_.view().slice(cell, 1).components(end * width, width));
  }
}

void MeshBody::add_to(Index first, ConstBatch primitive, Batch divergences) {
  hoop_.subtract(primitive, spreadings_.view().slice(first, primitive.size()), divergences);
  const int width = surpluses_.width() / 2;
  for (int k = 0; k < width; ++k) {
    for (Index cell = first; cell < first + primitive.size(); ++cell) {
      divergences[k][cell - first] += (surpluses_[k][cell] + surpluses_[width + k][cell]) / mesh_.body_volume(cell);
    }
  }
}

} // namespace diphase
