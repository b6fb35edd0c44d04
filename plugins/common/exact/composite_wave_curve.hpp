// The wave curve of insulated phases with any equations of state, convex or not.
//
// It goes from the state ahead in small jumps, each on the phases' Hugoniot curves. A run of jumps that each lag
// behind the one before is a fan. A jump that would overtake the one before merges with it into a larger shock.
// That is Liu's entropy condition, and it gives rarefaction shocks, compression fans and the sonic shocks between
// them.
#pragma once

#include "common/exact/phase_wave_curve.hpp"

namespace diphase {

/// As phase_wave_curve.
[[nodiscard]] std::unique_ptr<WaveCurve>
composite_wave_curve(const InsulatedPhases& phases, const FlowVariables& flow, const std::vector<double>& state,
                     std::function<void(const std::vector<double>&)> check);

} // namespace diphase
