// The Helmholtz energy of an ideal gas over R T, less ln delta. delta = rho / rho_r and tau = T_r / T.
#pragma once

#include <diphase/eos.hpp>
#include <diphase/simd/pack.hpp>

#include <span>
#include <vector>

namespace diphase {

/// Each term goes over so many packs before the next starts, so that the processor overlaps their exponentials.
inline constexpr Index packs_at_once = 16;

struct ReducedState {
  Pack delta;
  Pack tau;
  Pack log_delta;
  Pack log_tau;
};

/// A Helmholtz energy over R T. Each derivative is multiplied by the variables that it is taken by.
struct ReducedHelmholtz {
  Pack value = 0.0;
  Pack by_delta = 0.0;
  Pack by_delta_delta = 0.0;
  Pack by_tau = 0.0;
  Pack by_tau_tau = 0.0;
  Pack by_delta_tau = 0.0;

  /// If it is the whole energy, but for ln delta.
  [[nodiscard]] Properties<Pack> properties(double gas_constant, const DensityTemperature<Pack>& state,
                                            const Pack& log_delta) const {
    const Pack thermal = gas_constant * state.temperature;
    return {.pressure = state.density * thermal * (1.0 + by_delta),
            .energy = thermal * by_tau,
            .entropy = gas_constant * (by_tau - value - log_delta),
            .heat_capacity = -gas_constant * by_tau_tau,
            .pressure_by_density = thermal * (1.0 + 2.0 * by_delta + by_delta_delta),
            .pressure_by_temperature = gas_constant * state.density * (1.0 + by_delta - by_delta_tau)};
  }
};

struct IdealHelmholtz {
  /// n tau^t
  struct Power {
    double n;
    double t;
  };
  /// n ln(c + d exp(t tau))
  struct Oscillator {
    double n;
    double t;
    double c = 1.0;
    double d = -1.0;
  };

  /// Adds c T^t to the heat capacity over R. That adds nothing to the energy and entropy at `zero`.
  void add_heat_capacity(double c, double t, double reducing_temperature, double zero);

  /// For at most `packs_at_once`.
  void add_to(std::span<ReducedHelmholtz> sums, std::span<const ReducedState> states) const;

  double constant = 0.0;
  // The factors of these functions.
  double of_tau = 0.0;
  double of_log_tau = 0.0;
  double of_tau_log_tau = 0.0;
  std::vector<Power> powers;
  std::vector<Oscillator> oscillators;
};

} // namespace diphase
