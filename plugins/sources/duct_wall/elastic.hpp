// A thin elastic wall, whose bore widens with the pressure:
//
//   dA / A = kappa dp,   kappa = (1 - nu^2) D / (E e).
//
// The fluid expands isentropically into that room after each stage. Waves then run at Korteweg's speed a, with
// 1 / (rho a^2) = 1 / (rho c^2) + kappa. The fluxes keep the mesh's area, so the strain must be small.
#pragma once

#include <diphase/source.hpp>

namespace diphase {

[[nodiscard]] Plugin declare_elastic_wall();

} // namespace diphase
