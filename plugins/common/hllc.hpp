// The HLLC solver of flows with one velocity: Bacigaluppi et al., §4, and Wakimura et al., (31) to (37).
//
// The operations are ordered so that mirrored states give exactly the mirrored flux: a limiter would otherwise
// blow round-off up into a visible asymmetry.
#pragma once

#include "common/flow_waves.hpp"

namespace diphase {

template <class Real>
struct HllcSide {
  Real density;
  Real flow; ///< The normal velocity.
  Real pressure;
  Real sound_speed;
};

/// For a primitive state with two masses and a volume fraction. An unlimited slope can take those out of bounds on
/// a face, and the solver would then amplify waves. The flux is made NaN instead, so that the scheme falls back.
template <class State, class Real, int Dim>
HllcSide<Real> two_phase_side(const State& state, const Vector<Real, Dim>& normal, const Real& sound_speed) {
  const auto is_real =
      min(min(state.mass[0], state.mass[1]), min(state.fraction, 1.0 - state.fraction)) >= 0.0 && sound_speed > 0.0;
  return {sum(state.mass), dot(state.velocity, normal), select(is_real, state.pressure, Real(NAN)), sound_speed};
}

template <class Real>
struct OuterWave {
  Real flow; ///< The normal velocity before it.
  Real speed;
  Real swept; ///< rho (speed - flow)
};

template <class Real>
struct HllcSpeeds {
  OuterWave<Real> left;
  OuterWave<Real> right;
  Real contact;
};

/// With Davis's estimates of the outer speeds. Wakimura's (33) misprints the sign of the pressures.
template <class Real>
HllcSpeeds<Real> hllc_speeds(const HllcSide<Real>& left, const HllcSide<Real>& right) {
  const Real s_left = min(left.flow - left.sound_speed, right.flow - right.sound_speed);
  const Real s_right = max(left.flow + left.sound_speed, right.flow + right.sound_speed);
  const Real swept_left = left.density * (s_left - left.flow);
  const Real swept_right = right.density * (s_right - right.flow);
  return {{left.flow, s_left, swept_left},
          {right.flow, s_right, swept_right},
          ((right.pressure - left.pressure) + (swept_left * left.flow - swept_right * right.flow)) /
              (swept_left - swept_right)};
}

/// The solution on the face, which lies on one side of the contact. Its flux is F + wave (U* - U) of that side.
template <class Real>
struct HllcFace {
  HllcFace(const HllcSide<Real>& left, const HllcSide<Real>& right)
      : speeds(hllc_speeds(left, right)), pressure_jump(right.pressure - left.pressure) {
    contact = speeds.contact;
    from_left = contact >= 0.0;
    outer = select(from_left, speeds.left, speeds.right);
    wave = select(from_left, min(speeds.left.speed, 0.0), max(speeds.right.speed, 0.0));
    growth = (contact - outer.flow) / (outer.speed - contact);
    shift = wave * growth;
    upwind_pressure = select(from_left, left.pressure, right.pressure);
  }

  /// At which the upwind state crosses the face: Wakimura's (37).
  [[nodiscard]] Real speed() const { return outer.flow + shift; }
  [[nodiscard]] Real pressure() const { return fused(shift, outer.swept, upwind_pressure); }
  /// On a share of the upwind mass, which bears a part of its pressure.
  [[nodiscard]] Real work(const Real& mass_share, const Real& partial_pressure) const {
    return fused(shift, fused(mass_share * outer.swept, contact, partial_pressure), partial_pressure * outer.flow);
  }

  decltype(Real() < 0.0) from_left;
  OuterWave<Real> outer;
  Real contact;
  Real wave;   ///< The outer wave's speed, or zero if the face lies beyond it.
  Real growth; ///< Of the density across that wave, less 1.
  Real shift;
  Real upwind_pressure;
  HllcSpeeds<Real> speeds;
  Real pressure_jump;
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
ShockFriction<Real, Dim> shock_friction(const HllcFace<Real>& face, const Vector<Real, Dim>& left_velocity,
                                        const Vector<Real, Dim>& right_velocity, const Vector<Real, Dim>& normal) {
  const HllcSpeeds<Real>& speeds = face.speeds;
  const Real z_left = -speeds.left.swept;
  const Real z_right = speeds.right.swept;
  const Real total = z_left + z_right;
  const Real fan = speeds.right.speed - speeds.left.speed;
  // Most faces have a jump below a millionth of rho c^2, and are spared the rest.
  const Real jump = max(abs(face.pressure_jump) - 1e-7 * (fan * total), Real(0.0));
  if (Dim == 1 || !any(Pack(jump) > 0.0)) {
    return {Vector<Real, Dim>::zero(), 0.0};
  }
  const Vector<Real, Dim> slip = (right_velocity - left_velocity) - (speeds.right.flow - speeds.left.flow) * normal;
  const Real bound = 4.0 * jump * total;
  const Real product = z_left * z_right;
  const Real fast = 8.0 * (dot(left_velocity, left_velocity) + dot(right_velocity, right_velocity));
  const Real weight = max(min(4.0 * (speeds.left.speed * speeds.right.speed), Real(0.0)), -fast);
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
FlowConserved<Real, Dim, Count> transport(const FlowConserved<Real, Dim, Count>& upwind, const HllcFace<Real>& face,
                                          const Vector<Real, Dim>& normal) {
  return transport(upwind, face.speed(), face.pressure(), face.work(1.0, face.upwind_pressure), normal);
}

template <class Real, int Dim, int Count>
FlowConserved<Real, Dim, Count> with_friction(const FlowConserved<Real, Dim, Count>& flux,
                                              const ShockFriction<Real, Dim>& friction) {
  return {flux.mass, flux.momentum + friction.stress, flux.energy + friction.work};
}

} // namespace diphase
