// The general cubic equation of state: Orlando, (2.211) to (2.216).
//
//   p = rho R T / (1 - b rho) - a(T) rho^2 / ((1 - r_1 b rho) (1 - r_2 b rho))
//   a(T) = a_c (1 + kappa (1 - sqrt(T / T_c)))^2
#include "common/options/citations.hpp"
#include "common/options/energy_zeros.hpp"
#include "common/thermo/branch.hpp"
#include "common/thermo/ideal_helmholtz.hpp"

#include <diphase/pointwise/eos.hpp>

#include <numbers>
#include <numeric>

namespace diphase {
namespace {

struct CubicForm {
  double a;
  double b;
  double kappa;
  std::array<double, 2> roots;
  DensityTemperature<double> critical;
  double critical_pressure;
  std::vector<double> cv;
  std::vector<double> cv_exponents;
};

class Cubic {
public:
  Cubic(const Options& options, CubicForm form)
      : form_(std::move(form)), gas_constant_(options.real("gas_constant")), q_(options.real("q")),
        q_prime_(options.real("q_prime")), has_critical_point_(form_.a > 0.0 && form_.b > 0.0),
        branch_(options, form_.critical, form_.critical_pressure,
                {0.9 / form_.b, 0.7 * form_.critical.temperature}) {
    if (!has_critical_point_ && options.text("phase") != "any") {
      options.reject("phase", "without both 'a' and 'b' there is no liquid. Leave 'phase' out.");
    }
    // The reference state has 1 kg/m^3 and 1 K, which also reduce the variables.
    for (std::size_t k = 0; k < form_.cv.size(); ++k) {
      ideal_.add_heat_capacity(form_.cv[k] / gas_constant_, form_.cv_exponents[k], 1.0, 1.0);
      q_ += form_.cv_exponents[k] == -1.0 ? 0.0 : form_.cv[k] / (form_.cv_exponents[k] + 1.0);
    }
  }

  [[nodiscard]] Properties<Pack> properties(const DensityTemperature<Pack>& state) const {
    const auto& [density, temperature] = state;
    ReducedHelmholtz ideal;
    const ReducedState reduced{0.0, 1.0 / temperature, 0.0, -log(temperature)};
    ideal_.add_to({&ideal, 1}, {&reduced, 1});
    const Pack filled = form_.b * density;
    const Pack packing = select(filled < 1.0, 1.0 / (1.0 - filled), Pack(NAN));
    const Properties<Pack> free =
        ideal.properties(gas_constant_, {density * packing, temperature}, log(density * packing));

    const Attraction a = attraction(temperature);
    const Pack first = 1.0 - form_.roots[0] * filled;
    const Pack second = 1.0 - form_.roots[1] * filled;
    const Pack reach = density / (first * second);
    // U / b, from (2.214) and (2.215).
    const Pack depth = form_.roots[0] == form_.roots[1] ? -density
                                                        : xsimd::log1p((first - second) / second) /
                                                              (form_.b * (form_.roots[0] - form_.roots[1]));
    return branch_.confine({.pressure = free.pressure - a.value * density * reach,
                            .energy = free.energy + (a.value - temperature * a.slope) * depth + q_,
                            .entropy = free.entropy - a.slope * depth + q_prime_,
                            .heat_capacity = free.heat_capacity - temperature * a.bend * depth,
                            .pressure_by_density = free.pressure_by_density * packing * packing -
                                                   a.value * reach * (first + second) / (first * second),
                            .pressure_by_temperature = free.pressure_by_temperature - a.slope * density * reach},
                           state, Mask(false));
  }

  [[nodiscard]] DensityTemperature<double> typical_state() const {
    return has_critical_point_ ? branch_.typical_state()
                               : DensityTemperature<double>{1e-3 / (1.0 + form_.b), 300.0};
  }
  [[nodiscard]] std::optional<double> liquid_density() const {
    return has_critical_point_ ? branch_.liquid_density() : std::nullopt;
  }

private:
  /// a(T) and its derivatives.
  struct Attraction {
    Pack value;
    Pack slope;
    Pack bend;
  };

  [[nodiscard]] Attraction attraction(const Pack& temperature) const {
    if (form_.kappa == 0.0) {
      return {form_.a, 0.0, 0.0};
    }
    const Pack fading = form_.kappa * sqrt(temperature / form_.critical.temperature);
    const Pack root = 1.0 + form_.kappa - fading;
    return {form_.a * root * root, -form_.a * root * fading / temperature,
            0.5 * form_.a * (1.0 + form_.kappa) * fading / (temperature * temperature)};
  }

  CubicForm form_;
  double gas_constant_;
  double q_;
  double q_prime_;
  bool has_critical_point_;
  Branch branch_;
  IdealHelmholtz ideal_;
};

struct VanDerWaals : Cubic {
  explicit VanDerWaals(const Options& options) : Cubic(options, form(options)) {}

  static CubicForm form(const Options& options) {
    const double a = options.real("a");
    const double b = options.real("b");
    const double r = options.real("gas_constant");
    return {a,
            b,
            0.0,
            {0.0, 0.0},
            {1.0 / (3.0 * b), 8.0 * a / (27.0 * r * b)},
            a / (27.0 * b * b),
            {r / (options.real("gamma") - 1.0)},
            {0.0}};
  }
};

struct PengRobinson : Cubic {
  explicit PengRobinson(const Options& options) : Cubic(options, form(options)) {}

  static CubicForm form(const Options& options) {
    // These put the inflection of the critical isotherm at the critical pressure.
    constexpr double of_a = 0.4572355289213822;
    constexpr double of_b = 0.07779607390388846;
    constexpr double compressibility = (1.0 - of_b) / 3.0;
    const double temperature = options.real("critical_temperature");
    const double thermal = options.real("gas_constant") * temperature;
    const double volume = thermal / options.real("critical_pressure");
    const double omega = options.real("acentric_factor");

    const std::vector<double>& cv = options.reals("cv");
    std::vector<double> exponents(cv.size());
    std::iota(exponents.begin(), exponents.end(), 0.0);
    if (options.has("cv_exponents")) {
      exponents = options.reals("cv_exponents");
    }
    if (exponents.size() != cv.size()) {
      options.reject("cv_exponents", "give one exponent for each entry of 'cv'.");
    }
    const auto term = [&](double factor, double exponent) { return factor * std::pow(temperature, exponent); };
    if (!(std::inner_product(cv.begin(), cv.end(), exponents.begin(), 0.0, std::plus{}, term) > 0.0)) {
      options.reject("cv", "the heat capacity must be above 0 at the critical temperature.");
    }
    return {of_a * thermal * volume,
            of_b * volume,
            0.37464 + 1.54226 * omega - 0.26992 * omega * omega,
            {-1.0 - std::numbers::sqrt2, -1.0 + std::numbers::sqrt2},
            {1.0 / (compressibility * volume), temperature},
            options.real("critical_pressure"),
            cv,
            exponents};
  }
};

std::vector<Plugin> plugins() {
  const Option gas_constant{
      .name = "gas_constant", .range = Range::above(0), .unit = "J/(kg K)", .help = "R, per unit mass."};
  const std::string carbon_dioxide = "options = { gas_constant = 188.9, critical_temperature = 304.1, "
                                     "critical_pressure = 7.38e6, acentric_factor = 0.224, ";
  return {
      declare_eos<VanDerWaals>(
          {.name = "van-der-waals",
           .summary = "p = rho R T / (1 - b rho) - a rho^2, with a constant heat capacity.",
           .reference = citations::orlando,
           .options = {gas_constant,
                       {.name = "gamma",
                        .range = Range::above(1),
                        .help = "The ratio of heat capacities of the dilute gas."},
                       {.name = "a", .range = Range::at_least(0), .unit = "Pa m^6/kg^2", .help = "The attraction."},
                       {.name = "b", .range = Range::at_least(0), .unit = "m^3/kg", .help = "The covolume."},
                       Branch::option(),
                       reference_energy_option(),
                       reference_entropy_option()},
           .trials = {R"(
  options = { gas_constant = 461.5, gamma = 1.33, a = 1704, b = 1.692e-3 }
  states = [{ density = 0.1, temperature = 660 }, { density = 450, temperature = 1500 }])"}}),
      declare_eos<PengRobinson>(
          {.name = "peng-robinson",
           .summary = "The cubic equation with an attraction and a heat capacity that depend on temperature.",
           .reference = citations::orlando,
           .options =
               {gas_constant,
                {.name = "critical_temperature", .range = Range::above(0), .unit = "K", .help = "Of the fluid."},
                {.name = "critical_pressure", .range = Range::above(0), .unit = "Pa", .help = "Of the fluid."},
                {.name = "acentric_factor",
                 .range = {-0.5, 2.0},
                 .help = "It sets how the attraction fades with temperature."},
                {.name = "cv",
                 .type = Option::Type::reals,
                 .unit = "J/(kg K)",
                 .help =
                     "The heat capacity of the dilute gas at constant volume: the factors of 1, T, T^2 and so on."},
                {.name = "cv_exponents",
                 .type = Option::Type::reals,
                 .optional = true,
                 .help = "Other exponents of T for those factors."},
                Branch::option(),
                reference_energy_option(),
                reference_entropy_option()},
           .trials = {carbon_dioxide + R"(cv = [400, 0.9, -1e3, 2e4], cv_exponents = [0, 1, -1, -2] }
  states = [{ density = 0.1, temperature = 310 }, { density = 900, temperature = 900 }])",
                      carbon_dioxide + R"(cv = [400, 0.9], phase = "liquid" }
  states = [{ density = 1000, temperature = 250 }, { density = 1200, temperature = 290 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
