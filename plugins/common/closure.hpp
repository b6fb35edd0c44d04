// What the thermodynamic closure of a single-velocity flow computes. All energies are per unit volume.
#pragma once

#include <diphase/simd/pack.hpp>

#include <array>

namespace diphase {

/// The derivatives of the internal energy, as a function of the partial densities and the pressure.
template <class Real, int Count>
struct EnergyDerivatives {
  std::array<Real, Count> by_partial_density;
  Real by_pressure;
};

/// What follows from the partial densities and the pressure. A kernel computes only the members that it reads.
template <class Real, int Count>
struct ThermalState {
  Real internal_energy;
  Real sound_speed;
  Real temperature;
  std::array<Real, Count> specific_volume;
  EnergyDerivatives<Real, Count> energy_derivatives;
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
