// The geometry of a least-squares gradient in one cell of an unstructured mesh.
#pragma once

#include <diphase/mesh.hpp>

#include <vector>

namespace diphase {

/// A link from a cell to one of its faces or vertices.
struct Link {
  Index target = 0;               ///< The state across the face, or the vertex.
  Point to_point = Point::zero(); ///< From the cell's centre to the face's centre, or to the vertex.
  Point to_neighbour = Point::zero();
  Point weight = Point::zero(); ///< Of the difference across the face, in the gradient.
};

// These two replace the content of their lists, which keep their storage.

/// The links across the faces, and those to further cells that the gradient needs.
void find_gradient_links(const Mesh& mesh, Index cell, std::vector<Link>& faces, std::vector<Link>& further);
void find_vertex_links(const Mesh& mesh, Index cell, std::vector<Link>& links);

} // namespace diphase
