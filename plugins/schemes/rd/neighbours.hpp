// Steps from one vertex of a mesh to others.
#pragma once

#include <diphase/mesh.hpp>

namespace diphase {

/// A point next to a vertex, on the way to the centre of a face or cell.
[[nodiscard]] inline Point just_inside(const Point& vertex, const Point& centre) {
  return vertex + 1e-7 * (centre - vertex);
}

/// The corner of a cell at which a vertex lies.
[[nodiscard]] int corner_of(const Mesh& mesh, Index cell, Index vertex);

/// The vertex of `cell` that an edge joins to `vertex`, away from `face`.
[[nodiscard]] Index vertex_inward(const Mesh& mesh, Index cell, Index face, Index vertex);

/// For each vertex, the others of the cells around it, in the order of their global ids.
[[nodiscard]] Adjacency vertex_neighbours(const Mesh& mesh);

/// Those of them that an edge joins to it.
[[nodiscard]] Adjacency edge_neighbours(const Mesh& mesh);

} // namespace diphase
