// The stiffened gas, and the ideal gas as its case p_inf = 0. Bacigaluppi et al., (8), here per unit mass.
#include "common/options/citations.hpp"
#include "common/options/energy_zeros.hpp"

#include <diphase/capabilities/stiffened_gas.hpp>
#include <diphase/pointwise/eos.hpp>

namespace diphase {
namespace {

class Physics {
public:
  explicit Physics(const Options& options)
      : gas_{.gamma = options.real("gamma"),
             .p_inf = options.has("p_inf") ? options.real("p_inf") : 0.0,
             .cv = options.has("cv") ? options.real("cv") : 1.0,
             .q = options.real("q"),
             .q_prime = options.real("q_prime")},
        has_temperature_(options.has("cv")) {}

  template <class Real>
  [[nodiscard]] Properties<Real> properties(const DensityTemperature<Real>& state) const {
    const auto& [density, temperature] = state;
    const double r = gas_.gas_constant();
    return {.pressure = r * density * temperature - gas_.p_inf,
            .energy = gas_.cv * temperature + gas_.p_inf / density + gas_.q,
            .entropy = gas_.cv * log(temperature) - r * log(r * density) + gas_.q_prime,
            .heat_capacity = gas_.cv,
            .pressure_by_density = r * temperature,
            .pressure_by_temperature = r * density};
  }

  [[nodiscard]] bool has_temperature() const { return has_temperature_; }
  explicit operator StiffenedGas() const { return gas_; }

private:
  StiffenedGas gas_;
  bool has_temperature_;
};

std::vector<Plugin> plugins() {
  const Option gamma{.name = "gamma", .range = Range::above(1), .help = "The ratio of heat capacities."};
  const Option p_inf{
      .name = "p_inf", .range = Range::at_least(0), .unit = "Pa", .help = "The stiffening pressure."};
  const Option cv{.name = "cv",
                  .optional = true,
                  .range = Range::above(0),
                  .unit = "J/(kg K)",
                  .help = "The heat capacity at constant volume. Without it there is no temperature."};
  const Option q = reference_energy_option();
  const Option q_prime = reference_entropy_option();
  return {
      declare_eos<Physics, StiffenedGas>({.name = "stiffened-gas",
                                          .summary = "p = (gamma - 1) rho (e - q) - gamma p_inf, for liquids "
                                                     "and dense gases.",
                                          .reference = citations::bacigaluppi_four_equation,
                                          .options = {gamma, p_inf, cv, q, q_prime},
                                          .trials = {R"(
  options = { gamma = 2.35, p_inf = 1e9, cv = 1816, q = -1167e3 }
  states = [{ density = 800, temperature = 280 }, { density = 1400, temperature = 600 }])"}}),
      declare_eos<Physics, StiffenedGas>({.name = "ideal-gas",
                                          .summary = "p = (gamma - 1) rho (e - q), with constant heat capacities.",
                                          .options = {gamma, cv, q, q_prime},
                                          .trials = {"options = { gamma = 1.4 }", R"(
  options = { gamma = 1.43, cv = 1040, q = 2030e3, q_prime = -23.4e3 }
  states = [{ density = 1e-3, temperature = 100 }, { density = 100, temperature = 3000 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
