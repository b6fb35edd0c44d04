#include "entering_wave.hpp"

namespace diphase {
namespace {

/// Of the modulus. The heat of a weaker shock is below the cube of this.
constexpr double weakest_shock = 1e-3;

} // namespace

double throat_mass_flux(Isentrope& isentrope, const FaceState& entering, double pressure) {
  const auto squared_speed = [&](const IsentropicState& at) {
    return entering.velocity * entering.velocity +
           2 * entering.swell * (entering.isentropic.enthalpy - at.enthalpy);
  };
  const IsentropicState throat =
      isentrope.first_zero(entering.pressure(), std::min(pressure, entering.pressure()), [&](const auto& at) {
        return squared_speed(at) - entering.swell * at.sound_speed * at.sound_speed;
      });
  return throat.density / entering.swell * std::sqrt(std::max(squared_speed(throat), 0.0));
}

void EnteringWave::start(ConstBatch primitive, Index point, const Point& normal) {
  isentrope_.start(primitive, point);
  normal_ = normal;
  velocity_ = dot(isentrope_.velocity(), normal);
}

FaceState EnteringWave::behind(const IsentropicState& state) {
  const IsentropicState& origin = isentrope_.origin();
  const double rise = state.pressure - origin.pressure;
  if (rise <= weakest_shock * origin.density * origin.sound_speed * origin.sound_speed || flow().energies.empty()) {
    return {state, 1.0, velocity_ - state.impulse};
  }
  const double energy_before = isentrope_.internal_energy(origin);
  const double swell = isentrope_.find_swell(state, [&](double energy, double volume) {
    return energy - energy_before - (origin.pressure + rise / 2) * (1.0 / origin.density - volume);
  });
  return {state, swell, velocity_ - std::sqrt(rise * std::max(1.0 / origin.density - swell / state.density, 0.0))};
}

FaceState EnteringWave::on_face(const FaceState& state) const {
  const FaceState own = inside();
  const bool is_swept_out = own.velocity >= own.sound_speed() && state.mass_flux() >= own.mass_flux();
  return is_swept_out ? own : state;
}

FaceState EnteringWave::discharge(double pressure, double share) {
  const FaceState own = inside();
  const auto supersonic = [&](const IsentropicState& at) { return behind(at).velocity - at.sound_speed; };
  const FaceState full_bore = pressure < own.pressure()
                                  ? behind(isentrope_.first_zero(own.pressure(), pressure, supersonic))
                                  : behind(pressure);
  if (share == 1.0 || full_bore.velocity <= 0.0) {
    return on_face(full_bore);
  }
  // The pressure rises until the throat passes all that comes.
  const auto spare_flux = [&](const IsentropicState& at) {
    const FaceState face = behind(at);
    return share * throat_mass_flux(isentrope_, face, pressure) - face.mass_flux();
  };
  const double stopping = full_bore.velocity * own.density() * own.sound_speed();
  return on_face(behind(isentrope_.search(full_bore.pressure(), stopping, spare_flux)));
}

FaceState EnteringWave::deliver(double mass_flux) {
  const auto shortfall = [&](const IsentropicState& at) {
    const FaceState face = behind(at);
    return std::min(mass_flux - face.mass_flux(), face.density() * (face.sound_speed() - face.velocity));
  };
  const IsentropicState origin = isentrope_.origin();
  FaceState face = behind(isentrope_.zero_of_rising(shortfall, 2 * origin.sound_speed));
  face.velocity = std::clamp(face.velocity, 0.0, mass_flux / face.density());
  return on_face(face);
}

void EnteringWave::write(const FaceState& face, Batch primitive, Index point) const {
  isentrope_.write(face.isentropic, face.swell, isentrope_.velocity() + (face.velocity - velocity_) * normal_,
                   primitive, point);
}

} // namespace diphase
