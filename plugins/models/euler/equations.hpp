// The Euler equations of one fluid: common/flow/single_velocity_flow.hpp, which also has their Riemann solver, with
// a single phase. This is its closure for a stiffened gas:
//
//   p = (gamma - 1) (e - rho q) - gamma p_inf,   c^2 = gamma (p + p_inf) / rho,   e being per unit volume.
#pragma once

#include "common/flow/single_velocity_flow.hpp"

#include <diphase/capabilities/stiffened_gas.hpp>

namespace diphase {

struct PureStiffenedGas {
  static constexpr int phase_count = 1;
  static constexpr int guess_count = 0;
  static constexpr const char* condition = "pressure + p_inf > 0";
  template <class Real>
  using Density = std::array<Real, 1>;

  explicit PureStiffenedGas(std::span<const Phase> phases) : gas(phases[0].eos->require<StiffenedGas>()) {}

  StiffenedGas gas;
  double energy_by_pressure = 1.0 / (gas.gamma - 1.0);

  template <class Real>
  [[nodiscard]] Real pressure(const Density<Real>& density, const Real& internal_energy) const {
    return (gas.gamma - 1.0) * (internal_energy - density[0] * gas.q) - gas.gamma * gas.p_inf;
  }

  template <class Real>
  [[nodiscard]] auto has_pressure(const Density<Real>& density, const Real& internal_energy) const {
    return pressure(density, internal_energy) + gas.p_inf > 0.0;
  }

  template <class Real>
  [[nodiscard]] ThermalState<Real, 1> thermal_state(const Density<Real>& density, const Real& pressure) const {
    return {.internal_energy = energy_by_pressure * (pressure + gas.gamma * gas.p_inf) + density[0] * gas.q,
            .sound_speed = sqrt(gas.gamma * (pressure + gas.p_inf) / density[0]),
            .temperature = (pressure + gas.p_inf) / (gas.gas_constant() * density[0]),
            .specific_volume = {1.0 / density[0]},
            .energy_derivatives = {{Real(gas.q)}, Real(energy_by_pressure)}};
  }
};

} // namespace diphase
