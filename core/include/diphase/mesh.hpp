// The mesh that all the schemes of a run share, and the plugins that make one.
//
// It has three levels of detail. A Grid says everything about a Cartesian box in a few numbers. Elements
// list the cells and vertices of any mesh. Connectivity adds faces, neighbours and measures. The last two
// are built on first use, so that a scheme which sweeps a grid never pays for them.
#pragma once

#include <diphase/adjacency.hpp>
#include <diphase/geometry.hpp>
#include <diphase/grid.hpp>
#include <diphase/ownership.hpp>
#include <diphase/plugin.hpp>
#include <diphase/shape.hpp>
#include <diphase/vector.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace diphase {

/// For each cell of a whole mesh, in the order of global ids, how often its root was halved along every axis to
/// give it. The parts of a cell follow each other, with the first axis fastest. Cells that touch differ by 1 at
/// most.
using CellLevels = std::vector<std::uint8_t>;

/// The cells of one rank, with two layers of ghosts. A layer holds all that share a vertex with the last.
struct Elements {
  struct BoundarySide {
    Index cell;
    int side; ///< Its place in ShapeTraits::sides.
    BoundaryId boundary;
  };
  /// A corner of finer cells, in the middle of an edge or side of `cell`.
  struct HangingVertex {
    Index vertex;
    Index cell;
    std::uint8_t corners; ///< As in a MiddleNode.
  };

  Ownership cells;
  Ownership vertices; ///< The near ones are those of the near cells.
  std::vector<Point> positions;
  std::vector<Shape> shapes;
  Adjacency cell_vertices;
  std::vector<BoundarySide> boundary_sides;
  std::vector<MiddleNode> middle_nodes; ///< Of the curved cells, in their order.
  std::vector<HangingVertex> hanging_vertices;
  /// Empty unless the mesh is adaptive. If so, each rank owns a run of ids, in the order of the ranks.
  CellLevels levels;

  [[nodiscard]] CellGeometry geometry(Index cell) const;
};

/// Joins two cells, or a cell and a boundary.
struct Face {
  /// The cell behind the normal, and the one before it. The first is the finer, or else has the lower global id.
  /// The second is `no_index` on a boundary.
  std::array<Index, 2> cells;
  BoundaryId boundary;
  Point centre;
  Point normal; ///< Of unit length.
  double area;
};

/// The vertices of a face, as the cell behind its normal lists them.
struct FaceVertices {
  std::array<Index, 4> vertices;
  int size;

  // Not inline, or GCC vectorises loops over these few for some processors, and warns of its own reads.
  [[nodiscard]] const Index* begin() const;
  [[nodiscard]] const Index* end() const;
};

/// A side that meets finer cells. It has a hanging face at each of its corners, in their order.
struct SplitSide {
  Index cell;
  int side;
  Index first_face;
  Index end_face;
};

/// It covers the faces of the near cells, and the vertices, volumes and centres of all cells.
class Connectivity {
public:
  /// All ranks construct it together. The elements must outlive it.
  explicit Connectivity(const Elements& elements);

  // Faces on boundaries come first, in the order of their boundaries. Their geometry is found afresh at each call,
  // since it would double the size of a mesh. So keep what a time loop needs.
  [[nodiscard]] Index face_count() const { return static_cast<Index>(face_cells.size()); }
  [[nodiscard]] Face face(Index number) const;
  [[nodiscard]] FaceVertices face_vertices(Index number) const;
  /// The first `count` of them.
  [[nodiscard]] std::vector<Face> faces(Index count) const;
  /// The place of a face in `cell_faces` of one of its near cells.
  [[nodiscard]] int side_of(Index face, Index cell) const;
  /// The side that a face is, of the cell behind its normal.
  [[nodiscard]] int side_behind(Index face) const { return sides_[face]; }
  /// Null unless the face is hanging.
  [[nodiscard]] const SplitSide* split_side_of(Index face) const;

  Index boundary_face_count = 0;
  std::vector<std::array<Index, 2>> face_cells; ///< As Face::cells.
  /// In the order of the cell's sides. The further faces of split sides follow.
  Adjacency cell_faces;
  Adjacency vertex_cells; ///< In the order of their global ids, with any on which the vertex hangs.
  std::vector<SplitSide> split_sides;
  // The measures of an adaptive mesh follow its curves, so that the parts of a cell add up to it.
  std::vector<double> volumes;
  std::vector<Point> centres;
  /// For each ghost cell, the way to its original. It is zero unless the ghost is a periodic image.
  std::vector<Point> ghost_shifts;

  /// Where a point of a cell lies in the cell's original. That is where a case's expressions apply.
  [[nodiscard]] Point in_original(Index cell, const Point& point) const {
    const auto ghost = cell - (std::ssize(centres) - std::ssize(ghost_shifts));
    return ghost < 0 ? point : point + ghost_shifts[ghost];
  }

  /// The cell on the other side of a face. Across boundary face f it is the number of cells plus f, which
  /// is where arrays keep the state outside.
  [[nodiscard]] Index across(Index face, Index cell) const {
    const auto& cells = face_cells[face];
    if (face < boundary_face_count) {
      return static_cast<Index>(volumes.size()) + face;
    }
    return cells[0] == cell ? cells[1] : cells[0];
  }

private:
  class FaceFinder;

  [[nodiscard]] bool follows_curves(Index cell) const;

  const Elements& elements_;
  std::vector<std::uint8_t> sides_; ///< Of each face, in the cell behind it.
  std::vector<BoundaryId> boundaries_;
};

/// Its copies share their elements and connectivity.
class Mesh {
public:
  Mesh(std::vector<std::string> boundary_names, Elements elements);
  /// `make_elements` must number the owned cells as the grid's block does.
  Mesh(std::vector<std::string> boundary_names, const Grid& grid, std::function<Elements()> make_elements);

  [[nodiscard]] int dimension() const;
  [[nodiscard]] const std::vector<std::string>& boundary_names() const { return boundary_names_; }

  // The owned cells. On a grid, none of these builds anything.
  [[nodiscard]] Index cell_count() const;
  [[nodiscard]] GlobalId cell_id(Index cell) const;
  [[nodiscard]] CellGeometry cell_geometry(Index cell) const;
  [[nodiscard]] Point cell_centre(Index cell) const;
  [[nodiscard]] double cell_volume(Index cell) const;

  /// Those of the owned cells.
  [[nodiscard]] std::vector<Face> boundary_faces() const;

  // The body that the mesh stands for: see geometry.hpp. All other measures are those of the mesh itself.
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  /// All ranks call it together. Throws InputError.
  [[nodiscard]] Mesh with_geometry(const Geometry& geometry) const;
  [[nodiscard]] double body_volume(Index cell) const;
  /// For a face of the Connectivity.
  [[nodiscard]] double body_area(Index face) const;
  /// Whether any Junction of a duct is a step. All ranks call it together.
  [[nodiscard]] bool has_area_steps() const;

  // These two are for a body in 1D that is not plane.
  /// The lower and the upper half of any cell, which may be a ghost.
  [[nodiscard]] const std::array<Reach, 2>& halves(Index cell) const { return (*halves_)[cell]; }
  [[nodiscard]] Junction junction(Index face) const;

  // Of the whole mesh. All ranks call these together.
  [[nodiscard]] Bounds bounds() const;
  [[nodiscard]] bool is_periodic_along(int axis) const;

  [[nodiscard]] bool is_adaptive() const { return !grid_ && !elements().levels.empty(); }
  /// See CellLevels. It is 0 unless the mesh is adaptive.
  [[nodiscard]] int cell_level(Index cell) const { return is_adaptive() ? elements().levels[cell_id(cell)] : 0; }

  /// Null unless the mesh is Cartesian.
  [[nodiscard]] const Grid* grid() const { return grid_ ? &*grid_ : nullptr; }
  // All ranks make their first call of these together.
  [[nodiscard]] const Elements& elements() const;
  [[nodiscard]] const Connectivity& connectivity() const;

private:
  struct Details {
    std::function<Elements()> make_elements;
    std::unique_ptr<Elements> elements;
    std::unique_ptr<Connectivity> connectivity;
  };

  std::vector<std::string> boundary_names_;
  std::optional<Grid> grid_;
  std::shared_ptr<Details> details_ = std::make_shared<Details>();
  Geometry geometry_;
  std::shared_ptr<const std::vector<std::array<Reach, 2>>> halves_;
};

/// The interface of mesh plugins. An adaptive one offers capabilities/adaptation.hpp too.
class MeshSource : public Extensible {
public:
  static constexpr Kind kind = Kind::mesh;
  struct Context {};

  /// This rank's part: see also whole_mesh.hpp. All ranks call it together. The caller keeps this object alive for
  /// as long as the mesh.
  [[nodiscard]] virtual Mesh make_mesh() const = 0;
};

/// Such as "x = 0.25, y = 1", for messages.
[[nodiscard]] std::string describe(const Point& position, int dimension);

} // namespace diphase
