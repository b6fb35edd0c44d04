#include "common/thermo/ideal_helmholtz.hpp"

namespace diphase {

void IdealHelmholtz::add_heat_capacity(double c, double t, double reducing_temperature, double zero) {
  const double tau_zero = reducing_temperature / zero;
  if (t == 0.0) {
    constant += c * (1.0 - std::log(tau_zero));
    of_tau -= c / tau_zero;
    of_log_tau += c;
  } else if (t == -1.0) {
    constant -= c / zero;
    of_tau += c / reducing_temperature * (1.0 + std::log(tau_zero));
    of_tau_log_tau -= c / reducing_temperature;
  } else {
    constant += c * std::pow(zero, t) / t;
    of_tau -= c * std::pow(zero, t) / (tau_zero * (t + 1.0));
    powers.push_back({-c * std::pow(reducing_temperature, t) / (t * (t + 1.0)), -t});
  }
}

[[gnu::flatten]] void IdealHelmholtz::add_to(std::span<ReducedHelmholtz> sums,
                                             std::span<const ReducedState> states) const {
  // A term gives its value, and tau and tau^2 times its derivatives.
  const auto add = [&](const auto& term) {
    for (std::size_t k = 0; k < sums.size(); ++k) {
      const std::array<Pack, 3> values = term(states[k].tau, states[k].log_tau);
      sums[k].value += values[0];
      sums[k].by_tau += values[1];
      sums[k].by_tau_tau += values[2];
    }
  };
  add([&](const Pack& tau, const Pack& log_tau) {
    return std::array{constant + of_tau * tau + (of_log_tau + of_tau_log_tau * tau) * log_tau,
                      of_log_tau + tau * (of_tau + of_tau_log_tau * (1.0 + log_tau)),
                      of_tau_log_tau * tau - of_log_tau};
  });
  for (const Power& power : powers) {
    add([power](const Pack& /*tau*/, const Pack& log_tau) {
      const Pack term = power.n * exp(power.t * log_tau);
      return std::array{term, power.t * term, power.t * (power.t - 1.0) * term};
    });
  }
  std::array<Pack, packs_at_once> growths;
  for (const Oscillator& each : oscillators) {
    for (std::size_t k = 0; k < sums.size(); ++k) {
      growths[k] = each.d * exp(each.t * states[k].tau);
    }
    const Pack* next = growths.data();
    add([each, &next](const Pack& tau, const Pack& /*log_tau*/) {
      const Pack growth = *next++;
      const Pack ratio = each.t * tau / (each.c + growth);
      return std::array{each.n * log(each.c + growth), each.n * growth * ratio,
                        each.n * each.c * growth * ratio * ratio};
    });
  }
}

} // namespace diphase
