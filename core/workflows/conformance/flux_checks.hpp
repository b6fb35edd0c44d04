// Checks of a Riemann solver, be it a plugin or a model's own.
#pragma once

#include "trial.hpp"

#include <diphase/capabilities/riemann_flux.hpp>

namespace diphase::conformance {

/// Compares conserved variables, or with `are_fluxes` their fluxes. `more` adds to the description of a point.
void expect_same(const Bench& bench, ConstBatch values, ConstBatch expected, bool are_fluxes, const char* what,
                 const char* source, const std::function<std::string(Index)>& more = {});

/// F(U, U, n) = F(U) . n
void expect_consistent_flux(const Bench& bench, const RiemannFlux& solver, ConstBatch normals);
/// F(U, V, n) = -F(V, U, -n)
void expect_symmetric_flux(const Bench& bench, const RiemannFlux& solver, ConstBatch normals);

} // namespace diphase::conformance
