#include "boundary_residuals.hpp"

#include "neighbours.hpp"

namespace diphase {

std::vector<BoundaryResiduals::Corner> BoundaryResiduals::list_corners(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  std::vector<Corner> corners;
  for (Index number = 0; number < connectivity.boundary_face_count; ++number) {
    const Face& face = connectivity.faces[number];
    const auto nodes = connectivity.face_vertices[number];
    for (const Index node : nodes) {
      if (node < mesh.elements().vertices.owned()) {
        corners.push_back({number, node, vertex_inward(mesh, face.cells[0], number, node),
                           face.area / static_cast<double>(nodes.size())});
      }
    }
  }
  return corners;
}

BoundarySites BoundaryResiduals::make_sites(const Scheme::Context& context) const {
  std::vector<BoundarySites::Site> sites;
  for (const Corner& corner : corners_) {
    const Face& face = context.mesh.connectivity().faces[corner.face];
    sites.push_back({face.boundary, context.mesh.elements().positions[corner.node], face.normal});
  }
  return {sites, context.boundaries, context.mesh.dimension()};
}

BoundaryResiduals::BoundaryResiduals(const Scheme::Context& context)
    : model_(context.model), corners_(list_corners(context.mesh)), sites_(make_sites(context)), riemann_(model_),
      state_(static_cast<Index>(corners_.size()), model_.width()), inner_(state_.size(), state_.width()),
      outer_(state_.size(), state_.width()), flux_(state_.size(), state_.width()),
      own_flux_(state_.size(), state_.width()) {}

std::vector<double> BoundaryResiduals::apply(double time, double duration, ConstBatch primitive,
                                             const double* inverse_volumes, Batch conserved) {
  for (int variable = 0; variable < state_.width(); ++variable) {
    for (Index k = 0; k < state_.size(); ++k) {
      state_[variable][k] = primitive[variable][corners_[k].node];
      inner_[variable][k] = 0.5 * (state_[variable][k] + primitive[variable][corners_[k].inner_node]);
    }
  }
  sites_.outer_states(time, state_, inner_, outer_);
  riemann_.evaluate(state_, outer_, sites_.normals(), flux_);
  // By the same formula, so that the two cancel exactly where the state outside is the same.
  riemann_.evaluate(state_, state_, sites_.normals(), own_flux_);

  std::vector<double> outflow(state_.width(), 0.0);
  for (int variable = 0; variable < state_.width(); ++variable) {
    for (Index k = 0; k < state_.size(); ++k) {
      const auto& [face, node, inner_node, area] = corners_[k];
      conserved[variable][node] -=
          duration * inverse_volumes[node] * area * (flux_[variable][k] - own_flux_[variable][k]);
      outflow[variable] += duration * area * flux_[variable][k];
    }
  }
  return outflow;
}

} // namespace diphase
