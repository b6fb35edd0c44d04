// Estimates errors from a sequence of meshes alone, each with cells half as long as the last.
#pragma once

#include "convergence.hpp"

namespace diphase {

/// Averages the fields of a finer mesh over the cells of a coarser one. Each fine cell goes to the coarse cell
/// that holds its centre. That is exact for nested meshes. All ranks call it together.
[[nodiscard]] Buffer restrict_to(const Mesh& coarse, const Mesh& fine, ConstBatch fields);

/// `levels` holds at least three solutions on `mesh`, the coarsest.
[[nodiscard]] Convergence::FieldStudy extrapolate(const std::string& field, const Mesh& mesh,
                                                  const std::vector<const double*>& levels,
                                                  const double* natural_scale);

} // namespace diphase
