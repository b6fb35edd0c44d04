// The eigenvectors of single_velocity_flow.hpp: two sound waves, a contact for each phase, and shear.
#pragma once

#include "common/thermo/closure.hpp"

namespace diphase {

template <class Real, int Dim, int Count>
struct FlowConserved {
  std::array<Real, Count> mass;
  Vector<Real, Dim> momentum;
  Real energy;

  [[nodiscard]] Vector<Real, Dim> velocity() const { return (1.0 / sum(mass)) * momentum; }
  [[nodiscard]] Real internal_energy() const { return energy - 0.5 * dot(momentum, velocity()); }

  friend FlowConserved operator-(FlowConserved a, const FlowConserved& b) {
    for (int k = 0; k < Count; ++k) {
      a.mass[k] -= b.mass[k];
    }
    return {a.mass, a.momentum - b.momentum, a.energy - b.energy};
  }
};

/// An orthonormal basis that starts with `normal`.
template <class Real, int Dim>
std::array<Vector<Real, Dim>, Dim> frame_around(const Vector<Real, Dim>& normal) {
  if constexpr (Dim == 1) {
    return {normal};
  } else if constexpr (Dim == 2) {
    return {normal, Vector<Real, 2>{-normal[1], normal[0]}};
  } else {
    // The reflection that takes the x axis to -sign * normal takes the other axes to the tangents.
    const Real sign = select(normal[0] < 0.0, Real(-1.0), Real(1.0));
    const auto mirror = normal + sign * Vector<Real, 3>::unit(0);
    const Real scale = 1.0 / (1.0 + abs(normal[0]));
    return {normal, Vector<Real, 3>::unit(1) - scale * normal[1] * mirror,
            Vector<Real, 3>::unit(2) - scale * normal[2] * mirror};
  }
}

template <class Real, int Dim, int Count>
class FlowWaves {
public:
  using Change = FlowConserved<Real, Dim, Count>;

  struct Amplitudes {
    std::array<Real, Count> contact; ///< The change of each partial density at constant pressure.
    Real backward;                   ///< The change of density in the sound wave that runs against the direction.
    /// The same for the wave that runs along it, and then the shear of momentum along each tangent.
    std::array<Real, Dim> forward_and_shear;

    [[nodiscard]] Real compression() const { return forward_and_shear[0] + backward; }
  };

  FlowWaves(const std::array<Real, Count>& mass, const Vector<Real, Dim>& velocity, const Real& sound_speed,
            const EnergyDerivatives<Real, Count>& energy, const Vector<Real, Dim>& direction)
      : mass_fraction_(mass), velocity_(velocity), sound_speed_(sound_speed), energy_(energy),
        frame_(frame_around(direction)) {
    const Real volume = 1.0 / sum(mass);
    for (Real& fraction : mass_fraction_) {
      fraction *= volume;
    }
  }

  [[nodiscard]] Amplitudes split(const Change& change) const {
    const Vector<Real, Dim> impulse = change.momentum - sum(change.mass) * velocity_;
    const Real compression = (change.energy - energy_at_constant_pressure(change.mass, impulse)) /
                             (energy_.by_pressure * sound_speed_ * sound_speed_);
    const Real push = dot(impulse, frame_[0]) / sound_speed_;

    Amplitudes waves{change.mass, 0.5 * (compression - push), {}};
    for (int k = 0; k < Count; ++k) {
      waves.contact[k] -= mass_fraction_[k] * compression;
    }
    waves.forward_and_shear[0] = 0.5 * (compression + push);
    for (int tangent = 1; tangent < Dim; ++tangent) {
      waves.forward_and_shear[tangent] = dot(impulse, frame_[tangent]);
    }
    return waves;
  }

  [[nodiscard]] Change combine(const Amplitudes& waves) const {
    const Real compression = waves.compression();
    Vector<Real, Dim> impulse = sound_speed_ * (waves.forward_and_shear[0] - waves.backward) * frame_[0];
    for (int tangent = 1; tangent < Dim; ++tangent) {
      impulse += waves.forward_and_shear[tangent] * frame_[tangent];
    }
    std::array<Real, Count> mass = waves.contact;
    for (int k = 0; k < Count; ++k) {
      mass[k] += mass_fraction_[k] * compression;
    }
    return {mass, impulse + sum(mass) * velocity_,
            energy_at_constant_pressure(mass, impulse) +
                energy_.by_pressure * sound_speed_ * sound_speed_ * compression};
  }

  /// The speed of the contacts and the shear.
  [[nodiscard]] Real drift() const { return dot(velocity_, frame_[0]); }

  [[nodiscard]] Amplitudes speeds() const {
    Amplitudes result{{}, drift() - sound_speed_, {}};
    result.contact.fill(drift());
    result.forward_and_shear.fill(drift());
    result.forward_and_shear[0] += sound_speed_;
    return result;
  }

private:
  /// The change of total energy that comes with a change of the masses, and `impulse` = rho du.
  [[nodiscard]] Real energy_at_constant_pressure(const std::array<Real, Count>& mass,
                                                 const Vector<Real, Dim>& impulse) const {
    Real change = dot(velocity_, impulse) + 0.5 * dot(velocity_, velocity_) * sum(mass);
    for (int k = 0; k < Count; ++k) {
      change += energy_.by_partial_density[k] * mass[k];
    }
    return change;
  }

  std::array<Real, Count> mass_fraction_;
  Vector<Real, Dim> velocity_;
  Real sound_speed_;
  EnergyDerivatives<Real, Count> energy_;
  std::array<Vector<Real, Dim>, Dim> frame_;
};

} // namespace diphase
