#include "links.hpp"

#include <diphase/matrix.hpp>

#include <ranges>

namespace diphase {
namespace {

/// The cells that share an edge with a cell, but no face, in the order of their global ids.
std::vector<Index> edge_neighbours(const Mesh& mesh, Index cell, const std::vector<Link>& faces) {
  std::vector<Index> around;
  for (const Index vertex : mesh.elements().cell_vertices[cell]) {
    std::ranges::copy(mesh.connectivity().vertex_cells[vertex], std::back_inserter(around));
  }
  std::ranges::sort(around, {}, [&](Index other) { return std::pair(mesh.elements().cells.ids()[other], other); });
  std::vector<Index> neighbours;
  for (auto twice = around.begin(); (twice = std::adjacent_find(twice, around.end())) != around.end(); ++twice) {
    if (*twice != cell &&
        std::ranges::count(neighbours, *twice) + std::ranges::count(faces, *twice, &Link::target) == 0) {
      neighbours.push_back(*twice);
    }
  }
  return neighbours;
}

} // namespace

void find_gradient_links(const Mesh& mesh, Index cell, std::vector<Link>& faces, std::vector<Link>& further) {
  const Connectivity& connectivity = mesh.connectivity();
  const Point& centre = connectivity.centres[cell];
  faces.clear();
  further.clear();
  for (const Index number : connectivity.cell_faces[cell]) {
    const Face face = connectivity.face(number);
    Link link{.target = connectivity.across(number, cell), .to_point = face.centre - centre};
    link.to_neighbour = face.boundary == no_boundary ? connectivity.centres[link.target] - centre
                                                     : 2.0 * dot(link.to_point, face.normal) * face.normal;
    faces.push_back(link);
  }
  // With so few neighbours in 3D, a gradient from them alone makes the scheme unstable.
  if (const Shape shape = mesh.elements().shapes[cell]; shape == Shape::tetrahedron || shape == Shape::pyramid) {
    for (const Index other : edge_neighbours(mesh, cell, faces)) {
      further.push_back({.target = other, .to_neighbour = connectivity.centres[other] - centre});
    }
  }

  const std::array links{std::span(faces), std::span(further)};
  Matrix moments{mesh.dimension()};
  for (const Link& link : std::views::join(links)) {
    moments.add_outer(link.to_neighbour, link.to_neighbour);
  }
  const Matrix inverse = moments.inverse();
  for (Link& link : std::views::join(links)) {
    link.weight = inverse * link.to_neighbour;
  }
}

void find_vertex_links(const Mesh& mesh, Index cell, std::vector<Link>& links) {
  links.clear();
  for (const Index vertex : mesh.elements().cell_vertices[cell]) {
    links.push_back(
        {.target = vertex, .to_point = mesh.elements().positions[vertex] - mesh.connectivity().centres[cell]});
  }
}

} // namespace diphase
