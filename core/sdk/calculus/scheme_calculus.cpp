#include "link_divergence.hpp"

#include <diphase/scheme.hpp>

namespace diphase {

std::optional<HoopLaw> HoopLaw::of(const GradientLaw& law, const Geometry& geometry) {
  if (law.velocity_width == 0 || !geometry.varies_along(geometry.axis())) {
    return std::nullopt;
  }
  if (!law.dilatation || !law.is_diffusive) {
    throw InputError("its stress has no form for a round body or a duct. Use a plane mesh.");
  }
  return HoopLaw{*law.dilatation, geometry.hoop_directions()};
}

std::unique_ptr<Calculus> Scheme::calculus(const Mesh& mesh,
                                           std::span<const std::shared_ptr<const Boundary>> /*boundaries*/) {
  if (sites() == Sites::vertices) {
    return make_link_calculus(volumes_of_vertices(mesh, unknowns().volume), mesh.dimension());
  }
  if (ranks::any(sites() != Sites::cells || unknowns().conserved.size() != mesh.cell_count())) {
    return nullptr;
  }
  return make_link_calculus(volumes_of_cells(mesh), mesh.dimension());
}

} // namespace diphase
