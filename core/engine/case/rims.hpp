// Finds where the boundaries of a mesh end at walls that slope into the stream.
#pragma once

#include <diphase/boundary.hpp>
#include <diphase/mesh.hpp>

namespace diphase {

/// For each boundary. It is empty for a wall, and for one with no slope anywhere. All ranks call it together.
[[nodiscard]] std::vector<std::vector<RimPiece>> find_sloping_rims(const Mesh& mesh,
                                                                   const std::vector<bool>& is_wall);

} // namespace diphase
