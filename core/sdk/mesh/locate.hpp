// Finds the cells that hold some points.
#pragma once

#include <diphase/mesh.hpp>

#include <span>
#include <vector>

namespace diphase {

struct Located {
  bool is_in_mesh;
  Index cell; ///< `no_index` unless this rank owns it.
};

/// A point between cells goes to the one with the lowest global id. All ranks call it together.
[[nodiscard]] std::vector<Located> locate_points(const Mesh& mesh, std::span<const Point> points);

} // namespace diphase
