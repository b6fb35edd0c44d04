// The products of a detonation, by Jones, Wilkins and Lee. With V = rho_0 / rho and a constant heat capacity,
//
//   p = A exp(-R1 V) + B exp(-R2 V) + omega rho cv T,
//   e = (A exp(-R1 V) / R1 + B exp(-R2 V) / R2) / rho_0 + cv T + q.
#include "common/options/energy_zeros.hpp"

#include <diphase/pointwise/eos.hpp>

namespace diphase {
namespace {

class JonesWilkinsLee {
public:
  explicit JonesWilkinsLee(const Options& options)
      : terms_{{{options.real("a"), options.real("r1")}, {options.real("b"), options.real("r2")}}},
        omega_(options.real("omega")), density_(options.real("density")), cv_(options.real("cv")),
        q_(options.real("q")) {}

  [[nodiscard]] Properties<Pack> properties(const DensityTemperature<Pack>& state) const {
    const auto& [density, temperature] = state;
    const double gas_constant = omega_ * cv_;
    Properties<Pack> result{.pressure = gas_constant * density * temperature,
                            .energy = cv_ * temperature + q_,
                            .entropy = cv_ * log(temperature) - gas_constant * log(density),
                            .heat_capacity = cv_,
                            .pressure_by_density = gas_constant * temperature,
                            .pressure_by_temperature = gas_constant * density};
    const Pack volume = density_ / density;
    for (const auto& [amplitude, decay] : terms_) {
      const Pack pressure = amplitude * exp(-decay * volume);
      result.pressure += pressure;
      result.energy += pressure / (decay * density_);
      result.pressure_by_density += pressure * decay * volume / density;
    }
    return result;
  }

  [[nodiscard]] DensityTemperature<double> typical_state() const { return {1e-3 * density_, 1000.0}; }

private:
  struct Term {
    double amplitude;
    double decay;
  };

  std::array<Term, 2> terms_;
  double omega_;
  double density_;
  double cv_;
  double q_;
};

std::vector<Plugin> plugins() {
  return {declare_eos<JonesWilkinsLee>(
      {.name = "jwl",
       .summary =
           "p = A (1 - omega / (R1 V)) exp(-R1 V) + B (1 - omega / (R2 V)) exp(-R2 V) + omega rho (e - q), with "
           "V = rho_0 / rho: the products of a detonation.",
       .reference = "Lee, Hornig and Kury (1968), Adiabatic expansion of high explosive detonation products",
       .options = {{.name = "a", .range = Range::at_least(0), .unit = "Pa", .help = "A."},
                   {.name = "b", .range = Range::at_least(0), .unit = "Pa", .help = "B."},
                   {.name = "r1", .range = Range::above(0), .help = "R1."},
                   {.name = "r2", .range = Range::above(0), .help = "R2."},
                   {.name = "omega", .range = Range::above(0), .help = "The Grüneisen coefficient."},
                   {.name = "density",
                    .range = Range::above(0),
                    .unit = "kg/m^3",
                    .help = "rho_0, that of the explosive."},
                   {.name = "cv",
                    .range = Range::above(0),
                    .unit = "J/(kg K)",
                    .help = "The heat capacity at constant volume. It sets only the temperature."},
                   reference_energy_option()},
       .trials = {R"(
  options = { a = 3.712e11, b = 3.23e9, r1 = 4.15, r2 = 0.95, omega = 0.3, density = 1630, cv = 1000 }
  states = [{ density = 10, temperature = 500 }, { density = 2000, temperature = 3000 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
