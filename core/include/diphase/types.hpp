// Names for the plain values that the whole API shares.
#pragma once

#include <array>
#include <cstdint>

namespace diphase {

/// Numbers a cell, face, vertex or point on one rank.
using Index = std::int32_t;
inline constexpr Index no_index = -1;

/// Numbers a cell or vertex in the whole mesh, in the same way on any number of ranks.
using GlobalId = std::int64_t;

inline constexpr int max_dimension = 3;
inline constexpr std::array<const char*, max_dimension> axis_names{"x", "y", "z"};

} // namespace diphase
