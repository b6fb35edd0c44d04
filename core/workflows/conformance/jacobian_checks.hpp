// Holds what a model says of its waves against a finite-difference Jacobian of its flux.
#pragma once

#include "trial.hpp"

#include <diphase/capabilities/eigenvectors.hpp>

namespace diphase::conformance {

/// Such as ", along x = 0.6, y = 0.8".
[[nodiscard]] std::string describe_direction(ConstBatch normals, Index point);

/// The wave cone must hold the eigenvalues. If it `is_exact`, it must touch the outer two.
void expect_wave_speeds(const Bench& bench, ConstBatch normals, bool is_exact);

void expect_eigenvectors(const Bench& bench, const Eigenvectors& eigenvectors, ConstBatch normals);

} // namespace diphase::conformance
