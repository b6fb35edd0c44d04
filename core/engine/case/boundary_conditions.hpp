// Turns the [boundaries] of a case into one condition for each boundary of the mesh.
#pragma once

#include "case.hpp"

#include <diphase/boundary.hpp>
#include <diphase/mesh.hpp>

namespace diphase {

/// Throws InputError for a name that the mesh lacks, and for a boundary that is not wholly covered. All ranks
/// call it together.
[[nodiscard]] std::vector<std::shared_ptr<const Boundary>> create_boundaries(const Case& description,
                                                                             const Mesh& mesh, const Model& model);

} // namespace diphase
