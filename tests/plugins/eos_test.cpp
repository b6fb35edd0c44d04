#include "support/cases.hpp"
#include "support/physics.hpp"

namespace diphase::test {
namespace {

TEST(StiffenedGas, GivesThePublishedDensitiesOfTheCavitationTube) {
  // Bacigaluppi et al., §5.1.3: 1150 and 0.63 kg/m^3 at 1e5 Pa and 354.728 K.
  for (const auto& [eos, density] : {std::pair(water, 1150.0), {steam, 0.63}}) {
    const auto state = properties(*create<Eos>(eos, {}), density, 354.728);
    EXPECT_NEAR((1e5 - state.pressure) / state.pressure_by_density, 0.0, 1e-3 * density);
  }
}

TEST(StiffenedGas, DerivativesMatchDifferencesAndTheGibbsRelation) {
  for (const auto& fluid : {std::pair(water, 1100.0), {steam, 0.7}, {gaseous_co2, 50.0}}) {
    const auto eos = create<Eos>(fluid.first, {});
    const double density = fluid.second;
    const double temperature = 370;
    const auto here = properties(*eos, density, temperature);
    const auto slope = [&](double Properties<double>::* member, double d_rho, double d_t) {
      return (properties(*eos, density + d_rho, temperature + d_t).*member -
              properties(*eos, density - d_rho, temperature - d_t).*member) /
             (2 * (d_rho + d_t));
    };
    using P = Properties<double>;
    const double d_rho = 1e-5 * density;
    const double d_t = 1e-5 * temperature;
    EXPECT_NEAR(slope(&P::pressure, d_rho, 0) / here.pressure_by_density, 1, 1e-7);
    EXPECT_NEAR(slope(&P::pressure, 0, d_t) / here.pressure_by_temperature, 1, 1e-7);
    EXPECT_NEAR(slope(&P::energy, 0, d_t) / here.heat_capacity, 1, 1e-7);
    // T ds = de - p drho / rho^2
    EXPECT_NEAR(temperature * slope(&P::entropy, 0, d_t) / here.heat_capacity, 1, 1e-7);
    EXPECT_NEAR(temperature * slope(&P::entropy, d_rho, 0) /
                    (slope(&P::energy, d_rho, 0) - here.pressure / (density * density)),
                1, 1e-7);
  }
}

} // namespace
} // namespace diphase::test
