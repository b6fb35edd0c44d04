#include "fields.hpp"
#include "riemann.hpp"

#include "common/options/citations.hpp"

#include <diphase/capabilities/barotropic.hpp>
#include <diphase/capabilities/own_source.hpp>

namespace diphase {

template <int Dim>
struct Pointwise<OwnSource, InterfaceArea<Dim>> : OwnSource {
  explicit Pointwise(InterfaceArea<Dim> given) : physics(std::move(given)) {}

  [[nodiscard]] std::unique_ptr<Source> make_source(const Source::Context& /*context*/) const override {
    return physics.make_source();
  }

  InterfaceArea<Dim> physics;
};

namespace {

std::vector<Plugin> plugins() {
  return {declare_model<InterfaceArea, HllcFlux, OwnSource>(
      {.name = "interface-area",
       .summary = "Two barotropic phases at one velocity, whose interface pulsates as that of bubbles does.",
       .reference = citations::orlando,
       .options = {{.name = "inertia",
                    .range = Range::above(0),
                    .unit = "m^3/kg^(1/3)",
                    .help = "C, in the inertia nu = C rho^(4/3) of the volume fraction."},
                   {.name = "xi",
                    .default_value = 1.0,
                    .range = Range::above(0),
                    .unit = "N",
                    .help = "It sets only the scale of area_change, whose energy is xi area_change^2 / 2."},
                   {.name = "damping",
                    .default_value = 0.0,
                    .range = Range::at_least(0),
                    .unit = "Pa s",
                    .help = "epsilon, the difference of the pressures that a unit rate of the fraction takes."}},
       .needs = {{Kind::eos, Barotropic::name}},
       .splitting = "strang",
       .trials = {R"(
         options = { inertia = 1e-6, xi = 2 }
         phases = [{ name = "gas", eos = { type = "polytropic", b = 8e4, gamma = 1.4 } },
                   { name = "liquid", eos = { type = "tait", density = 1000, sound_speed = 1500 } }]
         states = [{ pressure = 1e7, gas.volume_fraction = 0.01, reference_area = 30, area_change = 2e4 },
                   { gas.pressure = 1e5, liquid.pressure = 3e5, gas.volume_fraction = 0.7, reference_area = 500, area_change = -300 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
