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

/// a b + c, in one operation where the processor has it. The compiler may not fuse by itself, since it could round
/// a flow and its mirror image differently. So use this only where a mirror leaves each term in its place.
template <class Real>
Real fused(const Real& a, const std::type_identity_t<Real>& b, const std::type_identity_t<Real>& c) {
  if constexpr (std::is_same_v<Real, Pack>) {
    return xsimd::fma(a, b, c);
  } else {
    return a * b + c;
  }
}

/// The sum of two values, each with its weight.
template <class Real>
Real weighted(const std::array<Real, 2>& values, const std::type_identity_t<Real>& first,
              const std::type_identity_t<Real>& second) {
  return fused(values[0], first, values[1] * second);
}

template <class Real, std::size_t Count>
Real sum(const std::array<Real, Count>& terms) {
  Real total = terms[0];
  for (std::size_t k = 1; k < Count; ++k) {
    total += terms[k];
  }
  return total;
}

template <class Real, std::size_t Count>
Real min_of(const std::array<Real, Count>& values) {
  Real least = values[0];
  for (std::size_t k = 1; k < Count; ++k) {
    least = min(least, values[k]);
  }
  return least;
}

/// The positive root of a P^2 - 2 h P - k = 0. Of its two forms this takes the one that does not cancel, since a
/// liquid's p_inf may dwarf the pressure.
template <class Real>
Real positive_root(const Real& h, const Real& k, const Real& a = 1.0) {
  const Real root = abs(h) + sqrt(fused(h, h, a * k));
  return select(h > 0.0, root, k) / select(h > 0.0, a, root);
}

/// The P at which the volumes part_k / (P + excess_k) add up to 1. One excess must be zero.
template <class Real>
Real filling_pressure(const std::array<Real, 2>& part, const std::array<Real, 2>& excess) {
  return positive_root<Real>(0.5 * (sum(part) - sum(excess)), part[0] * excess[1] + part[1] * excess[0]);
}

} // namespace diphase
