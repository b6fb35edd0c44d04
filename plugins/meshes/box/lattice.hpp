// Lists the cells and vertices of a box, with ghosts across its periodic sides.
#pragma once

#include <diphase/mesh.hpp>

namespace diphase {

/// `shape` is that of the grid's own cells, or one that splits each of them.
[[nodiscard]] Elements box_elements(const Grid& grid, Shape shape);

} // namespace diphase
