#include "rims.hpp"

#include <diphase/ranks.hpp>

#include <map>

namespace diphase {
namespace {

/// Below this, two faces are square to each other but for round-off.
constexpr double least_cosine = 1e-6;

/// Where the corner is sharper than 45 degrees, the stream stagnates in it rather than turns, and the slope fades.
Point slope_along(const Point& wall_normal, const Point& normal) {
  const double cosine = dot(wall_normal, normal);
  if (cosine > -least_cosine) {
    return Point::zero();
  }
  const Point across = wall_normal - cosine * normal;
  return cosine / std::max(dot(across, across), cosine * cosine) * across;
}

/// The other faces on boundaries that meet a face, each with the vertices that they share.
std::map<Index, std::vector<Index>> faces_beside(const Connectivity& connectivity, Index face) {
  std::map<Index, std::vector<Index>> found;
  for (const Index vertex : connectivity.face_vertices(face)) {
    for (const Index cell : connectivity.vertex_cells[vertex]) {
      for (const Index other : connectivity.cell_faces[cell]) {
        if (other != face && other < connectivity.boundary_face_count &&
            std::ranges::count(connectivity.face_vertices(other), vertex) > 0) {
          found[other].push_back(vertex);
        }
      }
    }
  }
  return found;
}

} // namespace

std::vector<std::vector<RimPiece>> find_sloping_rims(const Mesh& mesh, const std::vector<bool>& is_wall) {
  std::vector<std::vector<RimPiece>> rims(is_wall.size());
  if (mesh.grid() != nullptr || mesh.dimension() == 1) {
    return rims;
  }
  const Connectivity& connectivity = mesh.connectivity();
  for (Index number = 0; number < connectivity.boundary_face_count; ++number) {
    const Face face = connectivity.face(number);
    if (face.cells[0] >= mesh.cell_count() || is_wall[face.boundary]) {
      continue;
    }
    for (const auto& [other, shared] : faces_beside(connectivity, number)) {
      const Face beside = connectivity.face(other);
      if (beside.boundary != face.boundary && std::ssize(shared) == mesh.dimension() - 1) {
        const Point from = mesh.elements().positions[shared.front()];
        const Point to = mesh.elements().positions[shared.back()];
        rims[face.boundary].push_back(
            {0.5 * (from + to), mesh.dimension() == 3 ? norm(to - from) : 1.0,
             is_wall[beside.boundary] ? slope_along(beside.normal, face.normal) : Point::zero()});
      }
    }
  }
  for (std::vector<RimPiece>& rim : rims) {
    rim = ranks::concatenate(rim);
    std::ranges::sort(rim, {}, [](const RimPiece& piece) {
      return std::tuple(piece.centre[0], piece.centre[1], piece.centre[2]);
    });
    if (std::ranges::all_of(rim, [](const RimPiece& piece) { return norm(piece.slope) == 0.0; })) {
      rim.clear();
    }
  }
  return rims;
}

} // namespace diphase
