// The HLLC solver of flows with one velocity: Toro, Spruce and Speares (1994), doi:10.1007/BF01414629, in the form
// of Wakimura, Aoki and Xiao, eqs. 31 to 37.
//
// Two acoustic waves, at the speeds S_l and S_r, enclose a contact at S*. With the normal velocity u on a side K,
//
//   mass flux     m_K = rho_K (S_K - u_K),
//   contact       S* = (p_r - p_l + m_l u_l - m_r u_r) / (m_l - m_r),
//   compression   C_K = rho*_K / rho_K - 1 = (S* - u_K) / (S_K - S*),
//   star state    U*_K - U_K = C_K (U_K + (0, m_K n, m_K S* + p_K)),   for masses, momentum and energy,
//   flux          F = F_K + S_K (U*_K - U_K),                          with the side K on which the face lies.
//
// The operations are ordered so that mirrored states give exactly the mirrored flux: a limiter would otherwise
// blow round-off up into a visible asymmetry.
#pragma once

#include "common/flow/flow_waves.hpp"

namespace diphase {

template <class Real>
struct HllcSide {
  Real density;
  Real flow; ///< The normal velocity.
  Real pressure;
  Real sound_speed;
};

/// For a primitive state with two masses and a volume fraction.
template <class State>
auto has_both_phases(const State& state) {
  return min(min(state.mass[0], state.mass[1]), min(state.fraction, 1.0 - state.fraction)) >= 0.0;
}

/// An unlimited slope can take a face out of those bounds, and the solver would then amplify waves. The flux is
/// made NaN instead, so that the scheme falls back.
template <class State, class Real, int Dim>
HllcSide<Real> two_phase_side(const State& state, const Vector<Real, Dim>& normal, const Real& sound_speed) {
  const auto is_real = has_both_phases(state) && sound_speed > 0.0;
  return {sum(state.mass), dot(state.velocity, normal), select(is_real, state.pressure, Real(NAN)), sound_speed};
}

template <class Real>
struct AcousticWave {
  Real u; ///< The normal velocity ahead of it.
  Real s; ///< Its speed.
  Real mass_flux;
};

template <class Real>
struct WaveEstimate {
  AcousticWave<Real> left;
  AcousticWave<Real> right;
  Real s_star;
};

/// With Davis's estimates S_l = min(u - c) and S_r = max(u + c). Wakimura's eq. 33 misprints the sign of the
/// pressures.
template <class Real>
WaveEstimate<Real> estimate_waves(const HllcSide<Real>& left, const HllcSide<Real>& right) {
  const Real s_left = min(left.flow - left.sound_speed, right.flow - right.sound_speed);
  const Real s_right = max(left.flow + left.sound_speed, right.flow + right.sound_speed);
  const Real m_left = left.density * (s_left - left.flow);
  const Real m_right = right.density * (s_right - right.flow);
  return {{left.flow, s_left, m_left},
          {right.flow, s_right, m_right},
          ((right.pressure - left.pressure) + (m_left * left.flow - m_right * right.flow)) / (m_left - m_right)};
}

template <class Real>
Real compression_across(const AcousticWave<Real>& wave, const Real& s_star) {
  return (s_star - wave.u) / (wave.s - s_star);
}

/// The solution on the face. Its flux is speed() U + (0, pressure() n, work()), with the upwind state U.
template <class Real>
struct HllcSolution {
  HllcSolution(const HllcSide<Real>& left, const HllcSide<Real>& right)
      : waves(estimate_waves(left, right)), pressure_jump(right.pressure - left.pressure) {
    from_left = waves.s_star >= 0.0;
    upwind = select(from_left, waves.left, waves.right);
    s_passed = select(from_left, min(waves.left.s, 0.0), max(waves.right.s, 0.0));
    compression = compression_across(upwind, waves.s_star);
    speed_gain = s_passed * compression;
    upwind_pressure = select(from_left, left.pressure, right.pressure);
  }

  /// At which the upwind state crosses the face: Wakimura's eq. 37.
  [[nodiscard]] Real speed() const { return upwind.u + speed_gain; }
  [[nodiscard]] Real pressure() const { return fused(speed_gain, upwind.mass_flux, upwind_pressure); }
  /// On a share of the upwind mass, which bears a part of its pressure.
  [[nodiscard]] Real work(const Real& mass_share, const Real& partial_pressure) const {
    return fused(speed_gain, fused(mass_share * upwind.mass_flux, waves.s_star, partial_pressure),
                 partial_pressure * upwind.u);
  }

  WaveEstimate<Real> waves;
  Real pressure_jump;
  decltype(Real() < 0.0) from_left;
  AcousticWave<Real> upwind;
  Real s_passed; ///< S_K, or zero if the flow is supersonic, so that the wave does not reach the face.
  Real compression;
  Real speed_gain; ///< S_K C_K
  Real upwind_pressure;
};

template <class Real, int Dim>
struct ShockFriction {
  Vector<Real, Dim> stress; ///< It adds to the flux of momentum,
  Real work;                ///< and this to that of energy.
};

/// HLLC damps no shear, so the rows of cells that cross a shock are free to slide past each other: the carbuncle,
/// and Quirk's odd-even decoupling. This is the shear stress of HLL, Z [u_t], which fades where it would exceed a
/// few times the jump of pressure. Contacts and shear layers have no such jump, and stay sharp:
///
///   stress = -w Z [u_t] P^2 / (P^2 + Z^2 [u_t]^2),
///   P = 4 [p],   Z = Z_l Z_r / (Z_l + Z_r),   w = max(min(1 - M_n^2, 4 M^2), 0).
///
/// So there is none across a face where the flow is supersonic, and next to none in a slow flow, which has no
/// shocks. It works at the mean of the two velocities, weighted by the impedances, so that it heats each side.
template <class Real, int Dim>
ShockFriction<Real, Dim> shock_friction(const HllcSolution<Real>& face, const Vector<Real, Dim>& left_velocity,
                                        const Vector<Real, Dim>& right_velocity, const Vector<Real, Dim>& normal) {
  const WaveEstimate<Real>& waves = face.waves;
  const Real z_left = -waves.left.mass_flux;
  const Real z_right = waves.right.mass_flux;
  const Real total = z_left + z_right;
  const Real fan = waves.right.s - waves.left.s;
  // Most faces have a jump below a millionth of rho c^2, and are spared the rest.
  const Real jump = max(abs(face.pressure_jump) - 1e-7 * (fan * total), Real(0.0));
  if (Dim == 1 || !any(Pack(jump) > 0.0)) {
    return {Vector<Real, Dim>::zero(), 0.0};
  }
  const Vector<Real, Dim> slip = (right_velocity - left_velocity) - (waves.right.u - waves.left.u) * normal;
  const Real bound = 4.0 * jump * total;
  const Real product = z_left * z_right;
  const Real fast = 8.0 * (dot(left_velocity, left_velocity) + dot(right_velocity, right_velocity));
  const Real weight = max(min(4.0 * (waves.left.s * waves.right.s), Real(0.0)), -fast);
  // -w Z / (Z_l + Z_r), times the fading, in one division.
  const Real divisor = (bound * bound + product * product * dot(slip, slip)) * (fan * total) * (fan * total);
  const Real factor = select(jump > 0.0 && divisor > 0.0, weight * product * (bound * bound) / divisor, Real(0.0));
  return {(factor * total) * slip,
          factor * (z_left * dot(slip, left_velocity) + z_right * dot(slip, right_velocity))};
}

template <class Real, int Dim>
Vector<Real, Dim> momentum_flux(Vector<Real, Dim> momentum, const Real& speed, const Real& pressure,
                                const Vector<Real, Dim>& normal) {
  for (int axis = 0; axis < Dim; ++axis) {
    momentum[axis] = fused(speed, momentum[axis], pressure * normal[axis]);
  }
  return momentum;
}

/// The flux of a state that crosses a face at `speed`, under a pressure that does `work`.
template <class Real, int Dim, int Count>
FlowConserved<Real, Dim, Count> transport(FlowConserved<Real, Dim, Count> state, const Real& speed,
                                          const Real& pressure, const Real& work, const Vector<Real, Dim>& normal) {
  for (Real& mass : state.mass) {
    mass *= speed;
  }
  return {state.mass, momentum_flux(state.momentum, speed, pressure, normal), fused(speed, state.energy, work)};
}

template <class Real, int Dim, int Count>
FlowConserved<Real, Dim, Count> transport(const FlowConserved<Real, Dim, Count>& upwind,
                                          const HllcSolution<Real>& face, const Vector<Real, Dim>& normal) {
  return transport(upwind, face.speed(), face.pressure(), face.work(1.0, face.upwind_pressure), normal);
}

template <class Real, int Dim, int Count>
FlowConserved<Real, Dim, Count> with_friction(const FlowConserved<Real, Dim, Count>& flux,
                                              const ShockFriction<Real, Dim>& friction) {
  return {flux.mass, flux.momentum + friction.stress, flux.energy + friction.work};
}

} // namespace diphase
