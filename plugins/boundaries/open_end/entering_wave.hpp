// The states on a boundary that one acoustic wave joins to the fluid inside: half a Riemann problem.
//
// Velocities are outward. Behind an expansion u = u_0 - integral of dp / (rho c), and behind a shock
//
//   u = u_0 - sqrt((p - p_0) (v_0 - v)),   e - e_0 = (p + p_0) (v_0 - v) / 2.
#pragma once

#include "common/flow/isentrope.hpp"

namespace diphase {

/// A state on an isentrope, which heat has swollen at its pressure.
struct FaceState {
  IsentropicState isentropic;
  double swell;
  double velocity;

  [[nodiscard]] double pressure() const { return isentropic.pressure; }
  [[nodiscard]] double density() const { return isentropic.density / swell; }
  [[nodiscard]] double sound_speed() const { return isentropic.sound_speed * std::sqrt(swell); }
  [[nodiscard]] double mass_flux() const { return density() * velocity; }
};

/// The mass flux in the throat of a nozzle that a steady flow enters with that state. It expands to a pressure, or
/// chokes before that.
[[nodiscard]] double throat_mass_flux(Isentrope& isentrope, const FaceState& entering, double pressure);

class EnteringWave {
public:
  EnteringWave(const Model& model, int fluid) : isentrope_(model, fluid) {}

  [[nodiscard]] const FlowVariables& flow() const { return isentrope_.flow(); }

  void start(ConstBatch primitive, Index point, const Point& normal);
  [[nodiscard]] FaceState inside() const { return {isentrope_.origin(), 1.0, velocity_}; }
  [[nodiscard]] FaceState behind(double pressure) { return behind(isentrope_.at(pressure)); }

  /// At an end that is open to a pressure through a share of its area. If the fluid would enter instead, the result
  /// has that pressure and a negative velocity.
  [[nodiscard]] FaceState discharge(double pressure, double share);
  /// At an end that lets out a mass flux, or as much of it as can come. With 0 it is a wall.
  [[nodiscard]] FaceState deliver(double mass_flux);

  /// The fluid keeps its velocity along the face.
  void write(const FaceState& face, Batch primitive, Index point) const;

private:
  [[nodiscard]] FaceState behind(const IsentropicState& state);
  /// A shock that a supersonic stream sweeps out never reaches the face.
  [[nodiscard]] FaceState on_face(const FaceState& state) const;

  Isentrope isentrope_;
  Point normal_{};
  double velocity_ = 0.0;
};

} // namespace diphase
