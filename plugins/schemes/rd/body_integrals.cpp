#include "body_integrals.hpp"

#include "neighbours.hpp"

namespace diphase {

Reach dual_reach(const Mesh& mesh, Index vertex) {
  const auto cells = mesh.connectivity().vertex_cells[vertex];
  const int corner = corner_of(mesh, cells.front(), vertex);
  const Reach& first = mesh.halves(cells.front())[corner];
  if (cells.size() == 1) {
    return first;
  }
  const Reach& second = mesh.halves(cells.back())[1 - corner];
  return corner == 1 ? joined(first, second) : joined(second, first);
}

Junction dual_junction(const Mesh& mesh, Index cell) {
  const auto vertices = mesh.elements().cell_vertices[cell];
  return {dual_reach(mesh, vertices[0]), dual_reach(mesh, vertices[1])};
}

double weight_at_corner(const Mesh& mesh, Index vertex, const Point& side_centre) {
  if (mesh.dimension() > 1 || mesh.geometry().is_plane()) {
    return mesh.geometry().weight(0.5 * (mesh.elements().positions[vertex] + side_centre));
  }
  const Reach whole = dual_reach(mesh, vertex);
  const Index cell = mesh.connectivity().vertex_cells[vertex].front();
  const int corner = corner_of(mesh, cell, vertex);
  return whole.is_abrupt ? whole.area_at(0) : mesh.halves(cell)[corner].end_areas[corner];
}

} // namespace diphase
