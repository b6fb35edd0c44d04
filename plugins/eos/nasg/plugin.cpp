// The Noble-Abel stiffened gas: a stiffened gas in the volume v - b that its molecules leave free.
#include "common/options/energy_zeros.hpp"

#include <diphase/pointwise/eos.hpp>

namespace diphase {
namespace {

class NobleAbel {
public:
  explicit NobleAbel(const Options& options)
      : cv_(options.real("cv")), r_((options.real("gamma") - 1.0) * cv_), p_inf_(options.real("p_inf")),
        b_(options.real("b")), q_(options.real("q")), q_prime_(options.real("q_prime")) {}

  [[nodiscard]] Properties<Pack> properties(const DensityTemperature<Pack>& state) const {
    const auto& [density, temperature] = state;
    const Pack packing = select(b_ * density < 1.0, 1.0 / (1.0 - b_ * density), Pack(NAN));
    const Pack free_density = density * packing;
    return {.pressure = r_ * free_density * temperature - p_inf_,
            .energy = cv_ * temperature + p_inf_ / free_density + q_,
            .entropy = cv_ * log(temperature) - r_ * log(r_ * free_density) + q_prime_,
            .heat_capacity = cv_,
            .pressure_by_density = r_ * temperature * packing * packing,
            .pressure_by_temperature = r_ * free_density};
  }

  [[nodiscard]] DensityTemperature<double> typical_state() const {
    constexpr double pressure = 1e5;
    constexpr double temperature = 300.0;
    return {1.0 / (b_ + r_ * temperature / (pressure + p_inf_)), temperature};
  }

private:
  double cv_;
  double r_;
  double p_inf_;
  double b_;
  double q_;
  double q_prime_;
};

std::vector<Plugin> plugins() {
  return {declare_eos<NobleAbel>(
      {.name = "nasg",
       .summary = "p = (gamma - 1) (e - q) / (v - b) - gamma p_inf: a stiffened gas with a covolume.",
       .reference = "Le Metayer and Saurel (2016), The Noble-Abel stiffened-gas equation of state",
       .options = {{.name = "gamma", .range = Range::above(1), .help = "The ratio of heat capacities."},
                   {.name = "p_inf",
                    .default_value = 0.0,
                    .range = Range::at_least(0),
                    .unit = "Pa",
                    .help = "The stiffening pressure."},
                   {.name = "b", .range = Range::at_least(0), .unit = "m^3/kg", .help = "The covolume."},
                   {.name = "cv",
                    .range = Range::above(0),
                    .unit = "J/(kg K)",
                    .help = "The heat capacity at constant volume."},
                   reference_energy_option(),
                   reference_entropy_option()},
       .trials = {R"(
  options = { gamma = 1.2, p_inf = 7e8, b = 6.6e-4, cv = 3600, q = -1.2e6 }
  states = [{ density = 800, temperature = 280 }, { density = 1200, temperature = 600 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
