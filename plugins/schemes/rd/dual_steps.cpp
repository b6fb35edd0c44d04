#include "dual_steps.hpp"

#include "body_integrals.hpp"

namespace diphase {

bool has_dual_steps(const Mesh& mesh) { return ranks::any(!cells_at_steps(mesh).empty()); }

std::vector<Index> cells_at_steps(const Mesh& mesh) {
  std::vector<Index> cells;
  for (Index cell = 0; mesh.geometry().is_duct() && cell < mesh.cell_count(); ++cell) {
    const auto is_beside_step = [&](Index vertex) {
      return std::ranges::any_of(mesh.connectivity().vertex_cells[vertex],
                                 [&](Index other) { return dual_junction(mesh, other).is_step; });
    };
    if (std::ranges::any_of(mesh.elements().cell_vertices[cell], is_beside_step)) {
      cells.push_back(cell);
    }
  }
  return cells;
}

DualSteps::DualSteps(const Mesh& mesh, const Model& model)
    : mesh_(mesh), width_(model.flux_width()), step_(model), hoop_(model), vectors_(vectors_of_flux(model)),
      own_(1, model.width()), gains_(batch_size, 2 * width_) {}

void DualSteps::pass(Index cell, const NodalState& state, const std::array<double*, 2>& sides, Index place) {
  const Junction junction = dual_junction(mesh_, cell);
  for (int corner = 0; corner < 2; ++corner) {
    const ConstBatch own(state.primitive(mesh_.elements().cell_vertices[cell][corner]), 1, own_.width(), 1);
    const Batch side(sides[corner], 1, own_.width(), 1);
    const Batch gains = gains_.view().slice(place, 1).components(corner * width_, width_);
    const double outward = 1.0 - 2.0 * corner;
    if (junction.is_flat[corner]) {
      copy_point(own, 0, side, 0);
    }
    step_.narrow({junction.sides[corner], junction.area, outward}, side, 0, gains);
    if (junction.sides[corner] > junction.area) {
      // The element's own term P h reaches only to the narrowest area.
      copy_point(own, 0, own_, 0);
      const ConstBatch hoops = hoop_.evaluate(own_);
      for (int k = 0; k < hoops.width(); ++k) {
        gains[vectors_[k]][0] -= outward * (junction.sides[corner] - junction.area) * hoops[k][0];
      }
    }
  }
}

} // namespace diphase
