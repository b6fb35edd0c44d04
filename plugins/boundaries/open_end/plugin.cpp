// The conditions that solve for the state on their face, so that all schemes pass the same flow.
#include "mass_flux_inlet.hpp"
#include "reservoirs.hpp"

#include "common/flow/fluids.hpp"

namespace diphase {
namespace {

std::vector<Plugin> plugins() {
  using Type = Option::Type;
  const Option pressure{.name = "pressure",
                        .type = Type::formula,
                        .unit = "Pa",
                        .help = "The pressure outside. It is above 0, unless the density is constant."};
  constexpr const char* backflow = "The fields of the fluid outside, as in [[initial]], but for its pressure and "
                                   "velocity. Without them, what flows back in is like the fluid inside.";
  return {
      declare<Boundary>({.name = "tank",
                         .summary = "A reservoir at rest, from which fluid enters isentropically.",
                         .variable_keys = "The fields of the state in the tank, as in [[initial]].",
                         .needs = {need_of_fluids()},
                         .trials = {"options = { density = 2, pressure = 3 }"}},
                        make_tank),
      declare<Boundary>({.name = "pressure-outlet",
                         .summary = "Holds the static pressure, unless the flow chokes or sweeps a shock out.",
                         .options = {pressure},
                         .variable_keys = backflow,
                         .needs = {need_of_fluids()},
                         .trials = {"options.pressure = 0.5"}},
                        make_pressure_outlet),
      declare<Boundary>(
          {.name = "orifice",
           .summary = "A throat to a space at a given pressure. It is a valve if its opening varies.",
           .options = {pressure,
                       {.name = "opening",
                        .type = Type::formula,
                        .default_value = Formula(1.0),
                        .range = {0.0, 1.0},
                        .help = "The share of the boundary's area that is open."},
                       {.name = "discharge_coefficient",
                        .default_value = 1.0,
                        .range = {0.0, 1.0, true},
                        .help = "The flow over that of an ideal nozzle. A sharp edge has about 0.6."}},
           .variable_keys = backflow,
           .needs = {need_of_fluids()},
           .trials = {"options = { pressure = 0.5, opening = 0.3 }", "options = { pressure = 0.5, opening = 0 }"}},
          make_orifice),
      declare<Boundary>({.name = "mass-flux-inlet",
                         .summary = "Holds the mass flux, and lets the pressure follow.",
                         .options = {{.name = "mass_flux",
                                      .type = Type::formula,
                                      .unit = "kg/(m^2 s)",
                                      .help = "Inwards, along the normal. Below 0 it draws fluid out."}},
                         .variable_keys = "The fields of the state, as in [[initial]], but for its pressure and "
                                          "velocity.",
                         .needs = {need_of_fluids()},
                         .trials = {"options = { mass_flux = 0.3, density = 2 }"}},
                        make_mass_flux_inlet)};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
