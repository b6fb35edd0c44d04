// The coefficients that an equation of state of the stiffened-gas family offers, for closed forms.
//
//   p = (gamma - 1) rho (e - q) - gamma p_inf
//   T = (p + p_inf) / ((gamma - 1) cv rho)
//   s = cv ln(T^gamma / (p + p_inf)^(gamma - 1)) + q_prime
#pragma once

#include <string_view>

namespace diphase {

struct StiffenedGas {
  static constexpr std::string_view name = "stiffened-gas-coefficients";

  double gamma;
  double p_inf;
  double cv;
  double q;
  double q_prime;

  [[nodiscard]] double cp() const { return gamma * cv; }
  [[nodiscard]] double gas_constant() const { return (gamma - 1.0) * cv; }
};

} // namespace diphase
