// Copies the mesh out of Gmsh's current model.
#pragma once

#include <diphase/whole_mesh.hpp>

namespace diphase {

/// Throws InputError.
[[nodiscard]] WholeMesh extract_gmsh_mesh();

} // namespace diphase
