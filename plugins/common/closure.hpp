// What the thermodynamic closure of a single-velocity flow computes. All energies are per unit volume.
#pragma once

#include <diphase/simd/pack.hpp>

#include <array>

namespace diphase {

template <class Real>
struct Acoustics {
  Real internal_energy;
  Real sound_speed;
};

/// The derivatives of the internal energy, as a function of the partial densities and the pressure.
template <class Real, int Count>
struct EnergyDerivatives {
  std::array<Real, Count> by_partial_density;
  Real by_pressure;
};

template <class Real, std::size_t Count>
Real sum(const std::array<Real, Count>& terms) {
  Real total = terms[0];
  for (std::size_t k = 1; k < Count; ++k) {
    total += terms[k];
  }
  return total;
}

} // namespace diphase
