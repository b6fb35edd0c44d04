// A whole mesh, checked and put in order, as a tile that repeats along its periods.
#pragma once

#include <diphase/cell_map.hpp>
#include <diphase/whole_mesh.hpp>

#include <vector>

namespace diphase {

/// A cell or vertex, moved by whole periods.
struct Image {
  Index original;
  GridPoint periods;

  [[nodiscard]] bool operator==(const Image& other) const {
    return original == other.original && periods.components == other.periods.components;
  }
};

/// Cells follow a space-filling curve, and vertices the cells. Their numbers here are their global ids.
class Tiling {
public:
  /// Throws InputError for a mesh that no scheme could use.
  explicit Tiling(WholeMesh mesh);

  [[nodiscard]] Index cell_count() const { return static_cast<Index>(shapes_.size()); }
  [[nodiscard]] Shape shape(Index cell) const { return shapes_[cell]; }
  [[nodiscard]] Image corner(const Image& cell, int number) const {
    const Image& vertex = vertex_images_[cell_vertices_[cell.original][number]];
    return {vertex.original, vertex.periods + cell.periods};
  }
  [[nodiscard]] Point position(const Image& vertex) const;
  [[nodiscard]] std::span<const MiddleNode> middle_nodes(Index cell) const {
    return middle_nodes_of(middle_nodes_, cell);
  }

  /// The first cell that holds a vertex itself. Whoever owns that cell owns the vertex.
  [[nodiscard]] Index home(Index vertex) const { return homes_[vertex]; }

  template <class Function>
  void for_each_cell_around(const Image& vertex, const Function& function) const {
    for (const Index listed : copies_[vertex.original]) {
      for (const Index cell : vertex_cells_[listed]) {
        function(Image{cell, vertex.periods - vertex_images_[listed].periods});
      }
    }
  }

  [[nodiscard]] const Adjacency& face_neighbours() const { return face_neighbours_; }
  /// For each cell, pairs of a side and its boundary.
  [[nodiscard]] const Adjacency& boundary_sides() const { return boundary_sides_; }
  [[nodiscard]] const std::vector<std::string>& boundary_names() const { return boundary_names_; }

private:
  void order_cells(WholeMesh& mesh);
  void identify_vertices(const WholeMesh& mesh);
  [[nodiscard]] std::vector<Index> cells_behind(Index cell, const SideCorners& side) const;
  void match_sides(const WholeMesh& mesh);

  std::vector<Shape> shapes_;
  std::vector<std::int64_t> labels_;
  std::vector<MiddleNode> middle_nodes_;
  // These three follow the vertices as the file lists them, where periodic copies are distinct.
  Adjacency cell_vertices_;
  Adjacency vertex_cells_;
  std::vector<Image> vertex_images_;

  Adjacency copies_; ///< For each vertex, its places in the file's list.
  std::vector<Point> positions_;
  std::vector<Index> homes_;
  std::vector<Point> periods_;
  Adjacency face_neighbours_;
  Adjacency boundary_sides_;
  std::vector<std::string> boundary_names_;
};

} // namespace diphase
