// The upper two fallback levels of finite volumes under a limiter that acts afterwards: unlimited slopes, and those
// of MLP-u1. Between the two a cell blends its face states, and so to first order its fluxes.
#pragma once

#include <diphase/capabilities/reconstruction.hpp>

namespace diphase {

/// Each use follows the array to which `levels` then points. First order is left to the sweep.
[[nodiscard]] std::shared_ptr<const Reconstruction> reconstruction_by_level(const double* const& levels);

} // namespace diphase
