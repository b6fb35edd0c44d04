// The shapes of cells, and integration over one cell.
#pragma once

#include <diphase/vector.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

namespace diphase {

/// The corners of a polygon run anticlockwise.
enum class Shape : std::uint8_t { segment, triangle, quadrilateral };

inline constexpr int max_corners = 4;

/// The corners of one side of a cell.
struct SideCorners {
  int size;
  std::array<int, 4> corners;

  [[nodiscard]] constexpr auto begin() const { return corners.begin(); }
  [[nodiscard]] constexpr auto end() const { return corners.begin() + size; }
  [[nodiscard]] constexpr bool contains(int corner) const { return std::find(begin(), end(), corner) != end(); }
};

struct ShapeTraits {
  int dimension;
  int corners;
  std::span<const SideCorners> sides;

  /// Whether an edge of the cell joins two corners.
  [[nodiscard]] constexpr bool joins(int a, int b) const {
    for (const SideCorners& side : sides) {
      for (int k = 0; k < side.size; ++k) {
        if (std::minmax(a, b) == std::minmax(side.corners[k], side.corners[(k + 1) % side.size])) {
          return a != b;
        }
      }
    }
    return dimension == 1;
  }
};

namespace shape_tables {
inline constexpr std::array<SideCorners, 2> segment{{{1, {0}}, {1, {1}}}};
inline constexpr std::array<SideCorners, 3> triangle{{{2, {0, 1}}, {2, {1, 2}}, {2, {2, 0}}}};
inline constexpr std::array<SideCorners, 4> quadrilateral{{{2, {0, 1}}, {2, {1, 2}}, {2, {2, 3}}, {2, {3, 0}}}};
inline constexpr std::array<ShapeTraits, 3> all{{{1, 2, segment}, {2, 3, triangle}, {2, 4, quadrilateral}}};
} // namespace shape_tables

[[nodiscard]] constexpr const ShapeTraits& traits_of(Shape shape) {
  return shape_tables::all[static_cast<std::size_t>(shape)];
}

/// One cell in space.
struct CellGeometry {
  Shape shape;
  std::array<Point, max_corners> corners;
};

struct QuadraturePoint {
  Point position;
  double weight;                            ///< The weights add up to the cell's volume.
  std::array<double, max_corners> basis;    ///< The linear or bilinear function of each corner.
  std::array<Point, max_corners> gradients; ///< Of those functions.
};

/// A Gauss rule that is exact for the product of two basis functions. Its points lie inside the cell.
class Quadrature {
public:
  explicit Quadrature(const CellGeometry& cell);

  [[nodiscard]] auto begin() const { return points_.begin(); }
  [[nodiscard]] auto end() const { return points_.begin() + size_; }

  [[nodiscard]] double volume() const;
  [[nodiscard]] Point centroid() const;

private:
  std::array<QuadraturePoint, max_corners> points_{};
  int size_;
};

} // namespace diphase
