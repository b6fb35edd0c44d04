// The options with which an equation of state sets the zeros of its energy and entropy.
#pragma once

#include <diphase/options.hpp>

namespace diphase {

inline Option reference_energy_option() {
  return {.name = "q", .default_value = 0.0, .unit = "J/kg", .help = "The energy of the reference state."};
}

inline Option reference_entropy_option() {
  return {
      .name = "q_prime", .default_value = 0.0, .unit = "J/(kg K)", .help = "The entropy of the reference state."};
}

} // namespace diphase
