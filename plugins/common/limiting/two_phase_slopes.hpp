// Two ways in which limiting each primitive variable by itself goes wrong between phases, and their cures.
#pragma once

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/capabilities/isothermal_stiffness.hpp>
#include <diphase/capabilities/reconstruction.hpp>
#include <diphase/scheme.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

/// More than a shock in a gas can make.
inline constexpr double largest_smooth_density_ratio = 8.0;

/// The velocity of a gas says nothing of the slope in the liquid beside it. It only drives a limiter to its
/// steepest, at which the flux feeds sound waves instead of damping them. This is the share of its slope of
/// velocity that a point keeps: all of it, unless a neighbour is far lighter.
template <class Real>
Real velocity_slope_share(const Real& density, const Real& lightest_neighbour) {
  return min(largest_smooth_density_ratio * lightest_neighbour / density, Real(1.0));
}

/// Null unless the model has one velocity and two masses.
[[nodiscard]] const FlowVariables* two_phase_flow(const Model& model);

/// Limited slopes of the pressure and of a gas's mass do not match, so with one temperature a face gets one that no
/// cell has. Phase change turns that into a larger error of pressure, by the factor L / (R T), and ripples grow. So
/// a scheme limits m_k / (p + p_inf_k) in place of m_k. That is alpha_k / (R_k T), and keeps a uniform temperature
/// exactly.
class MassScaling {
public:
  /// It does nothing unless the model offers IsothermalStiffness.
  explicit MassScaling(const Model& model);

  [[nodiscard]] bool is_active() const { return stiffness_ != nullptr; }
  /// What the mass of a phase is divided by. It must be active.
  template <class Real>
  [[nodiscard]] Real divisor(int phase, const Real& pressure) const {
    return pressure + stiffness_->p_inf[phase];
  }
  [[nodiscard]] int pressure_component() const { return pressure_; }

  // These take primitive states, and write whole packs of the two masses.
  void scale(ConstBatch states, Batch masses) const;
  void restore(Batch states) const;

private:
  const IsothermalStiffness* stiffness_;
  int pressure_;
};

/// Whether the case has one temperature, and a relaxation that would feed the ripples.
[[nodiscard]] bool has_boiling_ripples(const Scheme::Context& context);

// These wrap a reconstruction of primitive states, and keep it alive.

[[nodiscard]] std::shared_ptr<const Reconstruction>
with_velocity_flattening(std::shared_ptr<const Reconstruction> inner, const FlowVariables& flow);

/// `inner` sees the scaled masses. On a grid, it must take each variable by itself, and have the radius 1.
[[nodiscard]] std::shared_ptr<const Reconstruction>
with_isothermal_masses(std::shared_ptr<const Reconstruction> inner, const MassScaling& scaling);

} // namespace diphase
