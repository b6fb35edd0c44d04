// The wave curves of flows with one velocity, for any closure and any equilibrium.
//
// Phases that exchange no heat take phase_wave_curve.hpp. All others need nothing but the pressure after
// relaxation, as a function of volume and energy. A shock solves Hugoniot's relation. A fan follows a table of the
// isentrope, whose steps shorten wherever it bends, so a kink at the saturation line splits the fan by itself.
#pragma once

#include "common/exact/phase_wave_curve.hpp"

#include <diphase/pointwise/capabilities.hpp>

namespace diphase {

class FlowWaveCurves : public WaveCurves {
public:
  explicit FlowWaveCurves(InsulatedPhases phases) : phases_(std::move(phases)) {}

  [[nodiscard]] std::unique_ptr<WaveCurve> through(const Model& model, const std::vector<double>& state,
                                                   const std::function<void(Batch)>& relax) const override;

private:
  InsulatedPhases phases_;
};

/// The model must offer FlowVariables. Its further variables stay as they are across a wave, unless a relaxation
/// changes them, or it has `InsulatedPhases insulated_phases() const`.
template <class Physics>
struct Pointwise<WaveCurves, Physics> : FlowWaveCurves {
  explicit Pointwise(const Physics& physics) : FlowWaveCurves(phases_of(physics)) {}

  static InsulatedPhases phases_of(const Physics& physics) {
    if constexpr (requires { physics.insulated_phases(); }) {
      return physics.insulated_phases();
    }
    return {};
  }
};

} // namespace diphase
