#include "neighbours.hpp"

#include <algorithm>

namespace diphase {

int corner_of(const Mesh& mesh, Index cell, Index vertex) {
  const auto vertices = mesh.elements().cell_vertices[cell];
  return static_cast<int>(std::ranges::find(vertices, vertex) - vertices.begin());
}

Index vertex_inward(const Mesh& mesh, Index cell, Index face, Index vertex) {
  const auto vertices = mesh.elements().cell_vertices[cell];
  const auto on_face = mesh.connectivity().face_vertices(face);
  const ShapeTraits& traits = traits_of(mesh.elements().shapes[cell]);
  const int corner = corner_of(mesh, cell, vertex);
  int other = 0;
  while (std::ranges::count(on_face, vertices[other]) > 0 || !traits.joins(corner, other)) {
    ++other;
  }
  return vertices[other];
}

Adjacency vertex_neighbours(const Mesh& mesh) {
  const Elements& elements = mesh.elements();
  Adjacency neighbours = mesh.connectivity().vertex_cells.neighbours_through(elements.cell_vertices);
  neighbours.sort_rows(elements.vertices.ids());
  return neighbours;
}

Adjacency edge_neighbours(const Mesh& mesh) {
  const Elements& elements = mesh.elements();
  Adjacency neighbours;
  std::vector<Index> row;
  for (Index vertex = 0; vertex < elements.vertices.size(); ++vertex) {
    row.clear();
    for (const Index cell : mesh.connectivity().vertex_cells[vertex]) {
      const ShapeTraits& traits = traits_of(elements.shapes[cell]);
      const int corner = corner_of(mesh, cell, vertex);
      for (int other = 0; other < traits.corners; ++other) {
        const Index end = elements.cell_vertices[cell][other];
        if (other != corner && traits.joins(corner, other) && std::ranges::count(row, end) == 0) {
          row.push_back(end);
        }
      }
    }
    neighbours.add_row(row);
  }
  neighbours.sort_rows(elements.vertices.ids());
  return neighbours;
}

} // namespace diphase
