#include "lattice.hpp"

#include <algorithm>

namespace diphase {
namespace {

constexpr Index ghost_layers = 2;

/// The corners of each piece of a grid cell, as offsets from its lowest corner.
std::vector<std::vector<GridPoint>> pieces_of(Shape shape) {
  switch (shape) {
  case Shape::segment:
    return {{{0, 0, 0}, {1, 0, 0}}};
  case Shape::triangle:
    return {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}, {{0, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
  case Shape::quadrilateral:
    break;
  }
  return {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
}

class LatticeBuilder {
public:
  LatticeBuilder(const Grid& grid, Shape shape) : grid_(grid), shape_(shape), pieces_(pieces_of(shape)) {}

  Elements build() {
    add_vertices();
    std::vector<GlobalId> ids;
    const auto counts = for_each_by_layer(cells(0), cells(1), cells(ghost_layers), [&](const GridPoint& cell) {
      const GlobalId first = grid_.cell_id(cell) * std::ssize(pieces_);
      for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
        ids.push_back(first + static_cast<GlobalId>(piece));
        add_cell(cell, pieces_[piece]);
      }
    });
    const auto pieces = static_cast<Index>(pieces_.size());
    elements_.cells = Ownership(std::move(ids), counts[0] * pieces, counts[1] * pieces);
    return std::move(elements_);
  }

private:
  [[nodiscard]] GridRange cells(Index layers) const { return grid_.grown(grid_.all_cells(), layers); }

  [[nodiscard]] GridRange vertices_of(GridRange range) const {
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      ++range.upper[axis];
    }
    return range;
  }

  /// Visits three nested ranges from the inside out, and returns the sizes of the first two.
  template <class Function>
  static std::array<Index, 2> for_each_by_layer(const GridRange& owned, const GridRange& near, const GridRange& all,
                                                const Function& function) {
    owned.for_each(function);
    for (const auto& [inner, outer] : {std::pair(owned, near), std::pair(near, all)}) {
      outer.for_each([&, &inner = inner](const GridPoint& point) {
        if (!inner.contains(point)) {
          function(point);
        }
      });
    }
    return {owned.size(), near.size()};
  }

  void add_vertices() {
    // Along a periodic axis, the last vertex is a ghost of the first.
    GridRange distinct = grid_.all_cells();
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      distinct.upper[axis] += grid_.is_periodic(axis) ? 0 : 1;
    }
    all_vertices_ = vertices_of(cells(ghost_layers));
    vertex_numbers_.resize(all_vertices_.size());
    std::vector<GlobalId> ids;
    const auto counts =
        for_each_by_layer(distinct, vertices_of(cells(1)), all_vertices_, [&](const GridPoint& vertex) {
          vertex_numbers_[all_vertices_.offset(vertex)] = static_cast<Index>(ids.size());
          ids.push_back(distinct.wrapped_offset(vertex));
          elements_.positions.push_back(grid_.position(vertex, Point::zero()));
        });
    elements_.vertices = Ownership(std::move(ids), counts[0], counts[1]);
  }

  void add_cell(const GridPoint& cell, const std::vector<GridPoint>& offsets) {
    std::vector<GridPoint> corners;
    std::vector<Index> vertices;
    for (const GridPoint& offset : offsets) {
      corners.push_back(cell + offset);
      vertices.push_back(vertex_numbers_[all_vertices_.offset(corners.back())]);
    }
    const auto& sides = traits_of(shape_).sides;
    for (int side = 0; side < std::ssize(sides); ++side) {
      if (const BoundaryId boundary = boundary_under(corners, sides[side]); boundary != no_boundary) {
        elements_.boundary_sides.push_back({elements_.cell_vertices.size(), side, boundary});
      }
    }
    elements_.shapes.push_back(shape_);
    elements_.cell_vertices.add_row(vertices);
  }

  [[nodiscard]] BoundaryId boundary_under(const std::vector<GridPoint>& corners, const SideCorners& side) const {
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      for (int end = 0; end < 2; ++end) {
        if (std::ranges::all_of(side,
                                [&](int corner) { return corners[corner][axis] == end * grid_.cells[axis]; })) {
          return grid_.boundaries[axis][end];
        }
      }
    }
    return no_boundary;
  }

  const Grid& grid_;
  Shape shape_;
  std::vector<std::vector<GridPoint>> pieces_;
  GridRange all_vertices_{};
  std::vector<Index> vertex_numbers_;
  Elements elements_;
};

} // namespace

Elements box_elements(const Grid& grid, Shape shape) { return LatticeBuilder(grid, shape).build(); }

} // namespace diphase
