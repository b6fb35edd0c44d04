// Two stiffened gases at one pressure and one temperature, in closed form.
// Bacigaluppi et al., (8) to (12), with m_k = alpha_k rho_k and R_k = (gamma_k - 1) cv_k.
#pragma once

#include "common/thermo/closure.hpp"

#include <diphase/capabilities/stiffened_gas.hpp>
#include <diphase/model.hpp>

#include <span>

namespace diphase {

class StiffenedMixture {
public:
  static constexpr int phase_count = 2;
  static constexpr int guess_count = 0;
  static constexpr const char* condition = "pressure + p_inf > 0";
  template <class Real>
  using PerPhase = std::array<Real, phase_count>;

  /// A stiffened gas with the constants that kernels would otherwise derive at every point.
  struct Gas : StiffenedGas {
    double r;
    double heat_capacity; ///< At constant pressure.
    double excess;        ///< Of its p_inf over the smaller of the two.
  };

  /// Throws InputError unless there are two phases, each a stiffened gas with a heat capacity.
  explicit StiffenedMixture(std::span<const Phase> phases);

  [[nodiscard]] const Gas& gas(int phase) const { return gases_[phase]; }

  /// The pressure must stay above minus this.
  [[nodiscard]] double least_p_inf() const { return least_p_inf_; }

  /// (11), as a quadratic for P = p + min p_inf.
  template <class Real>
  [[nodiscard]] Real pressure(const PerPhase<Real>& mass, const Real& internal_energy) const {
    const Quadratic<Real> scaled = quadratic(mass, internal_energy);
    return positive_root(scaled.h, scaled.k, scaled.divisor) - least_p_inf_;
  }

  /// Whether p + p_inf > 0 for both phases, given that no mass is negative. It needs no division.
  template <class Real>
  [[nodiscard]] auto has_pressure(const PerPhase<Real>& mass, const Real& internal_energy) const {
    const Quadratic<Real> scaled = quadratic(mass, internal_energy);
    return scaled.h > 0.0 || scaled.k > 0.0;
  }

  template <class Real>
  struct Equilibrium {
    Real temperature;
    PerPhase<Real> volume_fraction;
    PerPhase<Real> specific_volume;
    Real heat_capacity;   ///< Per unit volume, at constant pressure.
    Real compressibility; ///< At constant temperature.
  };

  template <class Real>
  [[nodiscard]] Equilibrium<Real> equilibrium(const PerPhase<Real>& mass, const Real& pressure) const {
    const Shares<Real> shares = volume_shares(mass, pressure);
    const Real inverse = 1.0 / shares.total;
    return {.temperature = shares.product * inverse, // (9)
            .volume_fraction = {shares.part[0] * inverse, shares.part[1] * inverse},
            .specific_volume = {gases_[0].r * shares.other[0] * inverse, gases_[1].r * shares.other[1] * inverse},
            .heat_capacity = weighted(mass, gases_[0].heat_capacity, gases_[1].heat_capacity),
            .compressibility = shares.softness() / (shares.total * shares.product)};
  }

  /// (10), where the gas term takes the gas's own cv, and (5). They share the sensible enthalpy H = Cp T:
  /// e = H + sum m_k q_k - p, and rho c^2 = H / (de/dp). The energy and the sound speed take one division each.
  template <class Real>
  [[nodiscard]] ThermalState<Real, phase_count> thermal_state(const PerPhase<Real>& mass,
                                                              const Real& pressure) const {
    const Shares<Real> shares = volume_shares(mass, pressure);
    const Equilibrium<Real> state = equilibrium(mass, pressure);
    const Real enthalpy = state.heat_capacity * state.temperature;
    const Real inverse = 1.0 / shares.total;
    const Real scaled_by_pressure = fused(state.heat_capacity, shares.softness(), -(shares.total * shares.total));
    const auto by_mass = [&](int k) {
      return specific_enthalpy(k, state.temperature) - enthalpy * state.specific_volume[k];
    };
    return {.internal_energy = fused(state.heat_capacity, state.temperature, reference_energy(mass)) - pressure,
            .sound_speed =
                sqrt(state.heat_capacity * shares.product * shares.total / (sum(mass) * scaled_by_pressure)),
            .temperature = state.temperature,
            .specific_volume = state.specific_volume,
            .energy_derivatives = {{by_mass(0), by_mass(1)}, scaled_by_pressure * inverse * inverse}};
  }

  template <class Real>
  [[nodiscard]] Real specific_enthalpy(int phase, const Real& temperature) const {
    return gases_[phase].heat_capacity * temperature + gases_[phase].q;
  }

  template <class Real>
  [[nodiscard]] Real reference_energy(const PerPhase<Real>& mass) const {
    return weighted(mass, gases_[0].q, gases_[1].q);
  }

private:
  /// With P_k = p + p_inf_k, the volumes m_k R_k T / P_k over their common denominator.
  template <class Real>
  struct Shares {
    PerPhase<Real> other; ///< The P of the other phase.
    Real product;         ///< P_1 P_2
    PerPhase<Real> part;  ///< m_k R_k times `other`
    Real total;

    [[nodiscard]] Real softness() const { return weighted(part, other[0], other[1]); }
  };

  template <class Real>
  [[nodiscard]] Shares<Real> volume_shares(const PerPhase<Real>& mass, const Real& pressure) const {
    const PerPhase<Real> other{pressure + gases_[1].p_inf, pressure + gases_[0].p_inf};
    const PerPhase<Real> part{mass[0] * gases_[0].r * other[0], mass[1] * gases_[1].r * other[1]};
    return {other, other[0] * other[1], part, sum(part)};
  }

  /// h and k, each still to be divided by `divisor`.
  template <class Real>
  struct Quadratic {
    Real h;
    Real k;
    Real divisor;
  };

  template <class Real>
  [[nodiscard]] Quadratic<Real> quadratic(const PerPhase<Real>& mass, const Real& internal_energy) const {
    const Real sensible = internal_energy - reference_energy(mass);
    const Real cv = weighted(mass, gases_[0].cv, gases_[1].cv);
    const PerPhase<Real> a{mass[0] * gases_[0].r * (sensible - gases_[0].p_inf), // (12)
                           mass[1] * gases_[1].r * (sensible - gases_[1].p_inf)};
    return {.h = 0.5 * (a[0] + a[1] - (gases_[0].excess + gases_[1].excess) * cv),
            .k = weighted(a, gases_[1].excess, gases_[0].excess),
            .divisor = cv};
  }

  std::array<Gas, phase_count> gases_{};
  double least_p_inf_ = 0.0;
};

} // namespace diphase
