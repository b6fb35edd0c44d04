// Fluids whose pressure is a power of their density: Orlando's thesis, (2.229) and (2.230).
#include "common/options/citations.hpp"

#include <diphase/capabilities/barotropic.hpp>
#include <diphase/pointwise/eos.hpp>

namespace diphase {
namespace {

/// p = scale (rho / density)^exponent + offset
struct PowerLaw {
  double density;
  double scale;
  double exponent;
  double offset;

  /// The heat capacity of 1 is a mere placeholder.
  [[nodiscard]] Properties<Pack> properties(const DensityTemperature<Pack>& state) const {
    const Pack compression = log((1.0 / density) * state.density);
    const Pack power = scale * exp(exponent * compression);
    const Pack volume = 1.0 / state.density;
    const Pack work = exponent == 1.0 ? scale / density * compression : power * volume / (exponent - 1.0);
    return {.pressure = power + offset,
            .energy = work - offset * volume + state.temperature,
            .entropy = log(state.temperature),
            .heat_capacity = 1.0,
            .pressure_by_density = exponent * power * volume,
            .pressure_by_temperature = 0.0};
  }

  [[nodiscard]] static bool has_temperature() { return false; }
  [[nodiscard]] DensityTemperature<double> typical_state() const { return {density, 1.0}; }
  explicit operator Barotropic() const { return {}; }
};

struct Tait : PowerLaw {
  explicit Tait(const Options& options)
      : PowerLaw{options.real("density"),
                 options.real("density") * std::pow(options.real("sound_speed"), 2) / options.real("exponent"),
                 options.real("exponent"), options.real("pressure")} {
    offset -= scale;
  }
};

struct Polytropic : PowerLaw {
  explicit Polytropic(const Options& options) : PowerLaw{1.0, options.real("b"), options.real("gamma"), 0.0} {}
};

std::vector<Plugin> plugins() {
  return {
      declare_eos<Tait, Barotropic>(
          {.name = "tait",
           .summary = "A barotropic liquid: p = rho_0 c_0^2 ((rho / rho_0)^n - 1) / n + p_0.",
           .reference = citations::orlando,
           .options =
               {{.name = "density", .range = Range::above(0), .unit = "kg/m^3", .help = "rho_0."},
                {.name = "sound_speed", .range = Range::above(0), .unit = "m/s", .help = "c_0, at that density."},
                {.name = "pressure", .default_value = 101325.0, .unit = "Pa", .help = "p_0, at that density."},
                {.name = "exponent",
                 .default_value = 7.15,
                 .range = Range::at_least(1),
                 .help = "n. The default is that of water."}},
           .trials = {"options = { density = 1000, sound_speed = 1500 }"}}),
      declare_eos<Polytropic, Barotropic>(
          {.name = "polytropic",
           .summary = "A barotropic gas: p = b rho^gamma.",
           .reference = citations::orlando,
           .options = {{.name = "b", .range = Range::above(0), .unit = "Pa", .help = "The pressure at 1 kg/m^3."},
                       {.name = "gamma", .range = Range::at_least(1), .help = "The exponent. 1 is isothermal."}},
           .trials = {"options = { b = 8e4, gamma = 1.4 }", "options = { b = 8e4, gamma = 1 }"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
