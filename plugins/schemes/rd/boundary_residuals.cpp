#include "boundary_residuals.hpp"

#include "body_integrals.hpp"
#include "neighbours.hpp"

namespace diphase {

std::vector<BoundaryResiduals::Corner> BoundaryResiduals::list_corners(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  std::vector<Corner> corners;
  for (Index number = 0; number < connectivity.boundary_face_count; ++number) {
    const Face face = connectivity.face(number);
    const Index cell = face.cells[0];
    const FaceVertices on_face = connectivity.face_vertices(number);
    const std::span nodes(on_face.begin(), on_face.end());
    if (std::ranges::min(nodes) >= mesh.elements().vertices.owned()) {
      continue;
    }
    const SideGeometry side(mesh.elements().geometry(cell), connectivity.side_of(number, cell));
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (nodes[k] < mesh.elements().vertices.owned()) {
        // Just inside the face, so that a condition which changes at a node gets each face right.
        const Point position = just_inside(mesh.elements().positions[nodes[k]], face.centre);
        const double area = norm(side.corner_areas[k]);
        corners.push_back(
            {{face.boundary, connectivity.in_original(cell, position), (1.0 / area) * side.corner_areas[k]},
             nodes[k],
             vertex_inward(mesh, cell, number, nodes[k]),
             area * weight_at_corner(mesh, nodes[k], face.centre)});
      }
    }
  }
  return corners;
}

BoundarySites BoundaryResiduals::make_sites(const Scheme::Context& context) const {
  std::vector<BoundarySites::Site> sites;
  std::ranges::transform(corners_, std::back_inserter(sites), &Corner::site);
  return {sites, context.boundaries, context.mesh.dimension()};
}

BoundaryResiduals::BoundaryResiduals(const Scheme::Context& context, const RiemannFlux* riemann)
    : model_(context.model), boundary_count_(context.mesh.boundary_names().size()),
      corners_(list_corners(context.mesh)), sites_(make_sites(context)), rusanov_(model_),
      riemann_(riemann != nullptr ? *riemann : rusanov_),
      state_(static_cast<Index>(corners_.size()), model_.width()), inner_(state_.size(), state_.width()),
      inside_(state_.size(), state_.width()), outer_(state_.size(), state_.width()),
      flux_(state_.size(), riemann_.sides() * model_.flux_width()), own_flux_(state_.size(), flux_.width()),
      coefficients_(state_.size(), static_cast<int>(model_.variables().products.size())) {}

std::vector<double> BoundaryResiduals::apply(double time, double duration, const NodalState& nodes,
                                             const double* inverse_volumes, Batch conserved) {
  for (int variable = 0; variable < state_.width(); ++variable) {
    for (Index k = 0; k < state_.size(); ++k) {
      state_[variable][k] = nodes.primitive(corners_[k].node)[variable];
      inner_[variable][k] = 0.5 * (state_[variable][k] + nodes.primitive(corners_[k].inner_node)[variable]);
    }
  }
  copy(state_, inside_);
  ranks::together([&] { sites_.face_states(time, inside_, inner_, outer_); });
  riemann_.evaluate(inside_, outer_, sites_.normals(), flux_);
  // By the same formula, so that the two cancel exactly where the state outside is the same.
  riemann_.evaluate(state_, state_, sites_.normals(), own_flux_);

  std::vector<double> outflow(boundary_count_ * state_.width(), 0.0);
  for (int variable = 0; variable < state_.width(); ++variable) {
    for (Index k = 0; k < state_.size(); ++k) {
      const auto& [site, node, inner_node, area] = corners_[k];
      conserved[variable][node] -=
          duration * inverse_volumes[node] * area * (flux_[variable][k] - own_flux_[variable][k]);
      outflow[site.boundary * state_.width() + variable] += duration * area * flux_[variable][k];
    }
  }
  model_.product_coefficients(state_, coefficients_);
  for (int number = 0; number < coefficients_.width(); ++number) {
    const Product& product = model_.variables().products[number];
    const int component = state_.width() + product.auxiliary;
    for (Index k = 0; k < state_.size(); ++k) {
      conserved[product.variable][corners_[k].node] -= duration * inverse_volumes[corners_[k].node] *
                                                       corners_[k].area * coefficients_[number][k] *
                                                       (flux_[component][k] - own_flux_[component][k]);
    }
  }
  return outflow;
}

} // namespace diphase
