// The eigenvectors of the six-equation model. Sound compresses both phases alike. The contacts change the masses,
// the volume fraction, and the share of the pressure that each phase bears.
#pragma once

#include "equations.hpp"

#include "common/flow/flow_waves.hpp"
#include "common/thermo/stiffened_pair.hpp"

namespace diphase {

template <class Real, int Dim, class Pair>
class SixEquationWaves {
  using Flow = FlowWaves<Real, Dim, 2>;
  using Change = SixEquationConserved<Real, Dim>;

public:
  struct Amplitudes {
    typename Flow::Amplitudes flow;
    Real fraction;
    Real gap; ///< alpha_1 dp_1, at a constant pressure of the mixture.
  };

  /// `flow_` sees a fluid whose internal energy is its pressure.
  SixEquationWaves(const Pair& pair, const std::array<Real, 2>& mass, const Vector<Real, Dim>& velocity,
                   const Real& fraction, const Real& first_pressure, const Real& sound_speed,
                   const Vector<Real, Dim>& direction)
      : pair_(pair), flow_(mass, velocity, sound_speed, {{0.0, 0.0}, 1.0}, direction), velocity_(velocity),
        mass_fraction_{mass[0] / sum(mass), mass[1] / sum(mass)}, first_pressure_(first_pressure),
        first_stiffness_(fraction * pair.modulus(0, first_pressure) / sum(mass)) {}

  [[nodiscard]] Amplitudes split(const Change& change) const {
    const auto kinetic = kinetic_energies(change.mass, change.momentum);
    const std::array fraction{change.fraction, -change.fraction};
    const auto partial_pressure = [&](int k) {
      return pair_.partial_pressure(k, change.mass[k], fraction[k], change.energy[k] - kinetic[k]);
    };
    const auto waves =
        flow_.split({change.mass, change.momentum, partial_pressure(0) + partial_pressure(1) + sum(kinetic)});
    return {waves, change.fraction,
            partial_pressure(0) - first_pressure_ * change.fraction - first_stiffness_ * waves.compression()};
  }

  [[nodiscard]] Change combine(const Amplitudes& waves) const {
    const auto [mass, momentum, energy] = flow_.combine(waves.flow);
    const auto kinetic = kinetic_energies(mass, momentum);
    const Real first = waves.gap + first_pressure_ * waves.fraction + first_stiffness_ * waves.flow.compression();
    const Real second = energy - sum(kinetic) - first;
    return {mass,
            momentum,
            {pair_.energy(0, mass[0], waves.fraction, first) + kinetic[0],
             pair_.energy(1, mass[1], -waves.fraction, second) + kinetic[1]},
            waves.fraction};
  }

  [[nodiscard]] Amplitudes speeds() const { return {flow_.speeds(), flow_.drift(), flow_.drift()}; }

private:
  /// Their changes, from those of the masses and the momentum.
  [[nodiscard]] std::array<Real, 2> kinetic_energies(const std::array<Real, 2>& mass,
                                                     const Vector<Real, Dim>& momentum) const {
    const Real specific = 0.5 * dot(velocity_, velocity_);
    const Real work = dot(velocity_, momentum - sum(mass) * velocity_);
    return {specific * mass[0] + mass_fraction_[0] * work, specific * mass[1] + mass_fraction_[1] * work};
  }

  Pair pair_;
  Flow flow_;
  Vector<Real, Dim> velocity_;
  std::array<Real, 2> mass_fraction_;
  Real first_pressure_;
  Real first_stiffness_; ///< The rise of alpha_1 p_1 with the density, in a sound wave.
};

} // namespace diphase
