// Newton's law of viscosity and Fourier's of conduction, and what boundaries hold for each.
#pragma once

#include "common/flow/viscous_stress.hpp"

#include <diphase/calculus.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

/// Phi = -k (grad u + grad u^T - 2/3 div u I)
[[nodiscard]] GradientLaw viscous_law(int dimension);
/// Phi = -k grad q
[[nodiscard]] GradientLaw fourier_law();

inline Held held_velocity(const Hold& hold) {
  if (hold.type == Hold::Type::slip_wall) {
    return Held::normal;
  }
  return hold.type == Hold::Type::no_slip_wall || hold.type == Hold::Type::inlet ? Held::all : Held::nothing;
}

// These give the last two arguments of FluxDivergence::set.
[[nodiscard]] std::vector<Held> hold_velocities(std::span<const Hold> holds, Batch given);
[[nodiscard]] std::vector<Held> hold_temperatures(std::span<const Hold> holds, Batch given);

} // namespace diphase
