#include "control_volumes.hpp"

#include <numeric>

namespace diphase {
namespace {

std::vector<Index> boundary_faces_in_order(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  std::vector<Index> faces(connectivity.boundary_face_count);
  std::iota(faces.begin(), faces.end(), 0);
  std::erase_if(faces,
                [&](Index face) { return connectivity.face_cells[face][0] >= mesh.elements().cells.near(); });
  std::ranges::sort(faces, {}, [&](Index face) {
    const Index cell = connectivity.face_cells[face][0];
    return std::tuple(connectivity.face(face).boundary, mesh.elements().cells.ids()[cell],
                      connectivity.side_of(face, cell));
  });
  return faces;
}

std::vector<ControlVolumes::Link> links_of_vertex(const Mesh& mesh, Index vertex) {
  const Elements& elements = mesh.elements();
  std::vector<ControlVolumes::Link> links;
  for (const Index cell : mesh.connectivity().vertex_cells[vertex]) {
    const std::span<const Index> corners = elements.cell_vertices[cell];
    const auto own = std::ranges::find(corners, vertex) - corners.begin();
    const Quadrature rule(elements.geometry(cell));
    for (int k = 0; k < std::ssize(corners); ++k) {
      if (k == own) {
        continue;
      }
      auto link = std::ranges::find(links, corners[k], &ControlVolumes::Link::other);
      if (link == links.end()) {
        link = links.insert(
            link, {corners[k], Point::zero(), elements.positions[corners[k]] - elements.positions[vertex]});
      }
      for (const QuadraturePoint& at : rule) {
        link->area += at.weight * mesh.geometry().weight(mesh.connectivity().in_original(cell, at.position)) *
                      (at.basis[own] * at.gradients[k] - at.basis[k] * at.gradients[own]);
      }
    }
  }
  return links;
}

} // namespace

BoundarySite face_site(const Connectivity& connectivity, const Face& face) {
  return {face.boundary, connectivity.in_original(face.cells[0], face.centre), face.normal};
}

ControlVolumes volumes_of_cells(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  ControlVolumes result{mesh.elements().cells, mesh.geometry()};
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    result.volumes.push_back(mesh.body_volume(cell));
    std::vector<ControlVolumes::Link>& links = result.links.emplace_back();
    for (const Index number : connectivity.cell_faces[cell]) {
      if (const Face face = connectivity.face(number); face.cells[1] != no_index) {
        const Index other = connectivity.across(number, cell);
        links.push_back({other, (face.cells[0] == cell ? 1 : -1) * mesh.body_area(number) * face.normal,
                         connectivity.centres[other] - connectivity.centres[cell]});
      }
    }
  }
  for (const Index number : boundary_faces_in_order(mesh)) {
    if (const Face face = connectivity.face(number); face.cells[0] < mesh.cell_count()) {
      const Point way = face.centre - connectivity.centres[face.cells[0]];
      result.openings.push_back({face.cells[0], mesh.body_area(number) * face.normal, way, dot(way, face.normal)});
      result.sites.push_back(face_site(connectivity, face));
    }
  }
  return result;
}

ControlVolumes volumes_of_vertices(const Mesh& mesh, const std::function<double(Index)>& volume) {
  const Elements& elements = mesh.elements();
  const Connectivity& connectivity = mesh.connectivity();
  ControlVolumes result{elements.vertices, mesh.geometry()};
  for (Index vertex = 0; vertex < elements.vertices.owned(); ++vertex) {
    result.volumes.push_back(volume(vertex));
    result.links.push_back(links_of_vertex(mesh, vertex));
  }
  for (const Index number : boundary_faces_in_order(mesh)) {
    const Face face = connectivity.face(number);
    const Index cell = face.cells[0];
    const SideGeometry side(elements.geometry(cell), connectivity.side_of(number, cell));
    const FaceVertices corners = connectivity.face_vertices(number);
    for (int k = 0; k < corners.size; ++k) {
      if (const Index vertex = corners.vertices[k]; vertex < elements.vertices.owned()) {
        // The centroid of the corner's basis function on an edge.
        const Point middle = face.centre + (1.0 / 3) * (elements.positions[vertex] - face.centre);
        const double weight = mesh.dimension() == 1 ? mesh.body_area(number) : mesh.geometry().weight(middle);
        result.openings.push_back({vertex, weight * side.corner_areas[k], Point::zero(),
                                   dot(face.centre - connectivity.centres[cell], face.normal)});
        result.sites.push_back({face.boundary, elements.positions[vertex], face.normal});
      }
    }
  }
  return result;
}

} // namespace diphase
