// The wave curves of single_velocity_flow.hpp, for any closure and any equilibrium.
//
// They need nothing but the pressure after relaxation, as a function of volume and energy. A shock solves
// Hugoniot's relation. A fan follows a table of the isentrope, whose steps shorten wherever it bends, so a kink at
// the saturation line splits the fan by itself.
#pragma once

#include <diphase/capabilities/wave_curves.hpp>
#include <diphase/pointwise/capabilities.hpp>

namespace diphase {

class FlowWaveCurves : public WaveCurves {
public:
  [[nodiscard]] std::unique_ptr<WaveCurve> through(const Model& model, const std::vector<double>& state,
                                                   const std::function<void(Batch)>& relax) const override;
};

/// The model must offer FlowVariables, and have no variables besides those.
template <class Physics>
struct Pointwise<WaveCurves, Physics> : FlowWaveCurves {
  explicit Pointwise(const Physics& /*physics*/) {}
};

} // namespace diphase
