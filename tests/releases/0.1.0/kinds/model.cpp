// An isothermal gas, with p = c^2 rho:
//
//   d(rho)/dt   + div(rho u)         = 0
//   d(rho u)/dt + div(rho u u + p I) = 0
#include <diphase/pointwise/model.hpp>

namespace {

using namespace diphase;

template <int Dim>
struct Physics {
  static constexpr int dimension = Dim;

  template <class Real>
  struct Conserved {
    Real density;
    Vector<Real, Dim> momentum;
  };
  template <class Real>
  struct Primitive {
    Real density;
    Vector<Real, Dim> velocity;
  };

  explicit Physics(const Options& options) : sound_speed(options.real("sound_speed")) {}

  /// In the order of the members above, and of `conditions`.
  [[nodiscard]] Variables variables() const {
    return {.conserved = {Dim, {{"density", "kg/m³"}, {"momentum", "kg/(m² s)", true}}},
            .primitive = {Dim, {{"density", "kg/m³"}, {"velocity", "m/s", true}}},
            .totals = {{"mass", {0}}},
            .conditions = {"density > 0"}};
  }

  template <class Real>
  [[nodiscard]] Primitive<Real> primitive(const Conserved<Real>& state) const {
    return {state.density, (1.0 / state.density) * state.momentum};
  }

  template <class Real>
  [[nodiscard]] Conserved<Real> conserved(const Primitive<Real>& state) const {
    return {state.density, state.density * state.velocity};
  }

  template <class Real>
  [[nodiscard]] Conserved<Real> flux(const Primitive<Real>& state, const Vector<Real, Dim>& normal) const {
    const Real mass_flux = state.density * dot(state.velocity, normal);
    const Real pressure = sound_speed * sound_speed * state.density;
    return {mass_flux, mass_flux * state.velocity + pressure * normal};
  }

  template <class Real>
  [[nodiscard]] WaveCone<Real, Dim> wave_cone(const Primitive<Real>& state) const {
    return {.drift = state.velocity, .spread = sound_speed};
  }

  template <class Real>
  [[nodiscard]] auto conditions(const Conserved<Real>& state) const {
    return std::array{state.density > 0.0};
  }

  double sound_speed;
};

std::vector<Plugin> plugins() {
  return {declare_model<Physics>({.name = "frozen-model",
                                  .summary = "A gas at one temperature.",
                                  .options = {{.name = "sound_speed",
                                               .default_value = 340.0,
                                               .range = Range::above(0),
                                               .unit = "m/s",
                                               .help = "The isothermal speed of sound."}},
                                  .trials = {"states = [{ density = 1 }, { density = 0.1 }]"}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
