// Where a shock or a smooth compression takes one phase, with any equation of state. For exact solutions.
#pragma once

#include "common/thermo/batch_search.hpp"

#include <diphase/substance.hpp>

namespace diphase {

// All give NaN if they find no state.

[[nodiscard]] PhasePoint<double> point_at(const Substance& substance, double density, double pressure);

[[nodiscard]] PhasePoint<double> along_isentrope(const Substance& substance, const PhasePoint<double>& from,
                                                 double pressure);

/// e - e0 = (p + p0) (v0 - v) / 2. The search starts at `near`.
[[nodiscard]] PhasePoint<double> across_shock(const Substance& substance, const PhasePoint<double>& from,
                                              double pressure, const PhasePoint<double>& near);

} // namespace diphase
