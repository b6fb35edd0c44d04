#include "support/ducts.hpp"

#include <numbers>

namespace diphase::test {
namespace {

using std::numbers::pi;

/// Of air from rest at 5 bar and 300 K: p sqrt(gamma / (R T)) / 1.2^3.
const double choked_flux = 5e5 * std::sqrt(1.4 / (287 * 300)) / std::pow(1.2, 3);
constexpr const char* air_tank = "boundaries.xmin={type='tank', pressure=5e5, temperature=300}";

class Duct : public testing::TestWithParam<std::string> {};

class SmoothDuct : public Duct {};

TEST_P(SmoothDuct, ShowsSecondOrder) {
  const auto area = [](double x) { return 1 - 0.3 * std::pow(std::sin(0.8 * pi * x), 2); };
  const auto flux = [](double ratio) { return std::pow(ratio, 1 / 1.4) * std::sqrt(1 - std::pow(ratio, 1 / 3.5)); };
  const auto exact = [&](const Point& at) {
    std::array<double, 2> bracket{0.53, 1.0};
    for (int pass = 0; pass < 50; ++pass) {
      const double middle = 0.5 * (bracket[0] + bracket[1]);
      bracket[flux(middle) * area(at[0]) > flux(0.93) * area(1) ? 0 : 1] = middle;
    }
    return 5e5 * bracket[0];
  };
  const auto error = [&](int cells) {
    return Solution(sod, GetParam(),
                    duct(cells, "area='1 - 0.3 * sin(0.8 * pi * x)^2'") + pure_air() +
                        Strings{"initial=[{pressure=4.65e5, temperature=294, velocity=[110]}]", air_tank,
                                "boundaries.xmax={type='pressure-outlet', pressure=4.65e5}", "time.end=0.1"})
        .error("pressure", exact);
  };
  EXPECT_GT(std::log2(error(16) / error(32)), 1.9);
}

INSTANTIATE_TEST_SUITE_P(All, SmoothDuct, testing::Values("hllc", "rd"), JoinedName());

TEST_P(Duct, MeetsTheLavalNozzlesShockAndSettles) {
  const Solution solution(shipped_case("ducts/laval-nozzle"), GetParam(), {"mesh.cells=[60]", "time.end=0.15"});
  EXPECT_GT(mach_number(solution, 2.025), 1.8);
  EXPECT_LT(mach_number(solution, 2.175), 0.6);
  for (int cell = 47; cell < 60; ++cell) {
    const double x = 0.05 * (cell + 0.5);
    EXPECT_NEAR(mass_flux(solution, x) * (1 + 2.2 * (x - 1.5) * (x - 1.5)) / choked_flux, 1, 0.015) << x;
  }
}

TEST_P(Duct, AStepSplitsSoundByItsAreas) {
  // From 4 to 1, the share 2 * 4 / 5 of the pressure passes, and 3 / 5 returns.
  const std::string pulse = "1e4 * exp(-((x - 0.25) / 0.08)^2)";
  const Solution solution(
      sod, GetParam(),
      duct(200, "area='x < 0.5 ? 4 : 1'") + pure_water() +
          Strings{fmt::format("initial=[{{pressure='1e6 + {0}', density='1000 + {0} / 1481.6^2', "
                              "velocity=['{0} / 1481.6e3']}}]",
                              pulse),
                  "time.end=3.375e-4"});
  EXPECT_NEAR(solution.at("pressure", {0.75, 0, 0}) - 1e6, 1.6e4, 400);
  EXPECT_NEAR(solution.at("pressure", {0.25, 0, 0}) - 1e6, 0.6e4, 300);
}

TEST_P(Duct, WaterPassesAStepByBernoulli) {
  const Solution solution(sod, GetParam(),
                          duct(20, "area='x < 0.5 ? 4 : 1'") + pure_water() +
                              Strings{"initial=[{pressure=1e6, density=1000, velocity=[5]}, "
                                      "{where='x > 0.5', pressure=8.125e5, density=999.915, velocity=[20]}]",
                                      "boundaries.xmin={type='mass-flux-inlet', mass_flux=5000, density=1000}",
                                      "boundaries.xmax={type='pressure-outlet', pressure=8.125e5}",
                                      "time.end=0.02"});
  EXPECT_NEAR(solution.at("pressure", {0.2, 0, 0}), 1e6, 4e3);
  EXPECT_NEAR(solution.at("velocity_x", {0.8, 0, 0}), 20, 0.02);
}

TEST_P(Duct, GasChokesInAStep) {
  for (const char* area : {"area='x < 0.51 ? 1 : 0.25'", "area='x < 0.51 ? 0.25 : 1'"}) {
    const Solution solution(sod, GetParam(),
                            duct(16, area) + pure_air() +
                                Strings{"initial=[{pressure=2e5, temperature=300}]", air_tank,
                                        "boundaries.xmax={type='pressure-outlet', pressure=2e5}", "time.end=0.05"});
    EXPECT_NEAR(std::max(mass_flux(solution, 0.2), mass_flux(solution, 0.8)) / choked_flux, 1, 0.005) << area;
  }
}

INSTANTIATE_TEST_SUITE_P(All, Duct, testing::Values("hllc", "rd", "dg"), JoinedName());

TEST(FlashingNozzle, MeetsItsAxisymmetricForm) {
  const std::string text = shipped_case("ducts/flashing-nozzle");
  const Solution line(text, "hllc", {"mesh.cells=[40]", "time.end=0.02"});
  const Solution body(text, "hllc",
                      {"mesh={type='box', lower=[0, 0], upper=[0.25, 0.04], cells=[40, 3], geometry='cylindrical', "
                       "displacement=[0, 'y * (0.5 * ((x - 0.15) / 0.15)^2 - 0.5)']}",
                       "boundaries.default=wall", "time.end=0.02"});
  const auto flow = [](const Solution& solution) {
    const std::vector<double> density = solution.field("density");
    const std::vector<double> velocity = solution.field("velocity_x");
    double momentum = 0.0;
    for (Index cell = 0; cell < solution.mesh().cell_count(); ++cell) {
      momentum += density[cell] * velocity[cell] * solution.mesh().body_volume(cell);
    }
    return momentum / 0.25;
  };
  // The water boils at 14.26 bar, and Bernoulli gives it sqrt(2 rho dp) in the throat.
  EXPECT_NEAR(flow(line), std::sqrt(2 * 857 * 5.74e5) * pi * 0.02 * 0.02, 0.6);
  EXPECT_NEAR(flow(body) / flow(line), 1, 0.03);
  EXPECT_LT(body.largest_deviation("pressure", 0), 2.04e6);
  const std::vector<double> density = line.field("density");
  EXPECT_TRUE(std::is_sorted(density.begin(), density.end(), [](double a, double b) { return a > b + 0.1; }));
}

class OpenEnds : public testing::TestWithParam<std::string> {};

TEST_P(OpenEnds, AnOrificeChokesOnItsShareOfTheArea) {
  const Solution solution(sod, GetParam(),
                          duct(8, "area=1") + pure_air() +
                              Strings{"initial=[{pressure=5e5, temperature=300}]", air_tank, "time.end=0.1",
                                      "boundaries.xmax={type='orifice', pressure=1e5, opening='t > 1e-3 ? 0.5 : "
                                      "0', discharge_coefficient=0.8}"});
  EXPECT_NEAR(mass_flux(solution, 0.5) / choked_flux, 0.4, 1e-3);
}

TEST_P(OpenEnds, AVesselThatFillsThroughAnOrificeGainsTheEnthalpyOutside) {
  const Solution solution(
      sod, GetParam(),
      duct(8, "area=1") + pure_air() +
          Strings{"initial=[{pressure=1e5, temperature=300}]", "boundaries.xmin=wall", "time.end=0.1",
                  "boundaries.xmax={type='orifice', pressure=5e5, temperature=350, opening=0.1}"});
  // dp / (gamma - 1) = c_p T d(rho)
  const auto mean = [&](const char* field) { return solution.error(field, [](const Point&) { return 0.0; }); };
  EXPECT_NEAR(mean("pressure"), 5e5, 2e3);
  EXPECT_NEAR((mean("pressure") - 1e5) / (mean("density") - 1e5 / (287 * 300)), 1.4 * 287 * 350, 300);
}

TEST_P(OpenEnds, FluidFlowsBackInAtAnOutletWithTheStateOutside) {
  const Solution solution(sod, GetParam(),
                          duct(8, "diameter=0.01") + pure_air() +
                              Strings{"initial=[{pressure=1e5, temperature=300}]", "time.end=0.3",
                                      "boundaries.xmin={type='pressure-outlet', pressure=1e5}",
                                      "boundaries.xmax={type='pressure-outlet', pressure=1.01e5, temperature=400}",
                                      "sources=[{type='wall-friction', friction_factor=0.02}]"});
  EXPECT_LT(solution.largest_deviation("temperature", 400), 0.5);
  EXPECT_NEAR(solution.at("velocity_x", {0.5, 0, 0}), -std::sqrt(1e3 * 287 * 400 / 1.005e5), 0.3);
}

TEST_P(OpenEnds, EveryModelTakesTheMassFluxOfAnInletUpAPipe) {
  for (const std::string model : {"four-equation", "five-equation", "six-equation", "baer-nunziato"}) {
    const std::string drag = model == "baer-nunziato" ? "'velocity-relaxation', " : "";
    const std::string state = wet_state(model, 0.9999);
    const Solution solution(
        sod, GetParam(),
        duct(6, "diameter=0.02") +
            wet_air(model,
                    drag + "{type='gravity', acceleration=[-10]}, {type='wall-friction', friction_factor=0.02}") +
            Strings{fmt::format("initial=[{{pressure='5e6 + 23960 * (1 - x)', velocity=[4.6], {}}}]", state),
                    "time.end=2e-3",
                    fmt::format("boundaries.xmin={{type='mass-flux-inlet', mass_flux=5404, {}}}", state),
                    "boundaries.xmax={type='pressure-outlet', pressure=5e6}"});
    // The weight and the friction balance that slope: 1175 (10 + 0.02 / 0.02 * 4.6^2 / 2) = 24200 Pa/m.
    EXPECT_NEAR(mass_flux(solution, 0.5), 5404, 3) << model;
  }
}

INSTANTIATE_TEST_SUITE_P(All, OpenEnds, testing::Values("hllc", "rd", "dg"), JoinedName());

} // namespace
} // namespace diphase::test
