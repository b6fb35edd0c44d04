#include <diphase/mesh.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace diphase {
namespace {

struct Side {
  Index cell;
  int number;
};

class FaceFinder {
public:
  FaceFinder(const Elements& elements, Connectivity& result) : elements_(elements), result_(result) {
    first_side_.push_back(0);
    for (const Shape shape : elements.shapes) {
      first_side_.push_back(first_side_.back() + traits_of(shape).sides.size());
    }
    faces_of_sides_.assign(first_side_.back(), no_index);
  }

  void add_boundary_faces() {
    auto sides = elements_.boundary_sides;
    std::ranges::sort(sides, {}, [&](const auto& side) {
      return std::tuple(side.boundary, elements_.cells.ids()[side.cell], side.side, side.cell);
    });
    for (const auto& side : sides) {
      add_face({side.cell, side.side}, {no_index, 0}, side.boundary);
    }
    result_.boundary_face_count = static_cast<Index>(sides.size());
  }

  void add_inner_faces() {
    const auto& ids = elements_.cells.ids();
    for (Index cell = 0; cell < elements_.cells.near(); ++cell) {
      for (int number = 0; number < std::ssize(faces_of(cell)); ++number) {
        if (faces_of(cell)[number] != no_index) {
          continue;
        }
        const Side side{cell, number};
        const Side other = opposite(side);
        // The numbers of the sides decide where a cell meets its own periodic image.
        const bool leads = std::pair(ids[cell], number) < std::pair(ids[other.cell], other.number);
        add_face(leads ? side : other, leads ? other : side, no_boundary);
      }
      result_.cell_faces.add_row(faces_of(cell));
    }
  }

private:
  std::span<Index> faces_of(Index cell) {
    return {faces_of_sides_.data() + first_side_[cell], faces_of_sides_.data() + first_side_[cell + 1]};
  }

  [[nodiscard]] const SideCorners& corners_of(const Side& side) const {
    return traits_of(elements_.shapes[side.cell]).sides[side.number];
  }

  void list_vertices(const Side& side, std::vector<Index>& vertices) const {
    vertices.clear();
    for (const int corner : corners_of(side)) {
      vertices.push_back(elements_.cell_vertices[side.cell][corner]);
    }
  }

  Side opposite(const Side& side) {
    list_vertices(side, vertices_);
    for (const Index cell : result_.vertex_cells[vertices_.front()]) {
      for (int number = 0; cell != side.cell && number < std::ssize(faces_of(cell)); ++number) {
        list_vertices({cell, number}, other_vertices_);
        if (std::ranges::is_permutation(vertices_, other_vertices_)) {
          return {cell, number};
        }
      }
    }
    throw InputError(
        fmt::format("the cell at {} has a side that matches no side of its neighbour. Make the mesh conforming.",
                    describe(result_.centres[side.cell], max_dimension)));
  }

  void add_face(const Side& behind, const Side& before, BoundaryId boundary) {
    const auto face = static_cast<Index>(result_.faces.size());
    faces_of(behind.cell)[behind.number] = face;
    if (before.cell != no_index) {
      faces_of(before.cell)[before.number] = face;
    }
    list_vertices(behind, vertices_);
    result_.face_vertices.add_row(vertices_);

    const SideGeometry side(elements_.geometry(behind.cell), behind.number);
    const Point& area = side.area;
    const double size = norm(area);
    result_.faces.push_back({.cells = {behind.cell, before.cell},
                             .boundary = boundary,
                             .centre = side.centre,
                             .normal = {area[0] / size, area[1] / size, area[2] / size},
                             .area = size});
  }

  const Elements& elements_;
  Connectivity& result_;
  std::vector<std::size_t> first_side_;
  std::vector<Index> faces_of_sides_;
  std::vector<Index> vertices_;
  std::vector<Index> other_vertices_;
};

} // namespace

Connectivity::Connectivity(const Elements& elements)
    : vertex_cells(elements.cell_vertices.transposed(elements.vertices.size())) {
  vertex_cells.sort_rows(elements.cells.ids());
  for (Index cell = 0; cell < elements.cells.size(); ++cell) {
    const Quadrature quadrature(elements.geometry(cell));
    volumes.push_back(quadrature.volume());
    centres.push_back(quadrature.centroid());
  }
  Buffer originals(elements.cells.size(), max_dimension);
  for (Index cell = 0; cell < elements.cells.owned(); ++cell) {
    set_point(originals, cell, centres[cell]);
  }
  elements.cells.update_ghosts(originals);
  for (Index ghost = elements.cells.owned(); ghost < originals.size(); ++ghost) {
    ghost_shifts.push_back(get_point(originals, ghost) - centres[ghost]);
  }
  FaceFinder finder(elements, *this);
  finder.add_boundary_faces();
  finder.add_inner_faces();
}

} // namespace diphase
