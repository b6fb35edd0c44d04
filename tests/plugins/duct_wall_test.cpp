#include "support/ducts.hpp"

namespace diphase::test {
namespace {

class DuctWall : public testing::TestWithParam<std::string> {};

TEST_P(DuctWall, FrictionAndHeatTakeAirFromMach03To05) {
  // Isentropic flow at Mach 0.3 from the tank.
  const double flux = 5e5 * std::sqrt(1.4 / (287 * 300)) * 0.3 / std::pow(1.018, 3);
  for (const char* name : {"ducts/fanno", "ducts/rayleigh"}) {
    const Solution solution(shipped_case(name), GetParam(), {"mesh.cells=[20]"});
    EXPECT_NEAR(mass_flux(solution, 1) / flux, 1, 2e-3) << name;
    EXPECT_NEAR(mach_number(solution, 0), 0.3, 0.006) << name;
  }
}

TEST_P(DuctWall, AnElasticWallGivesKortewegsSpeedAndJoukowskysRise) {
  const double modulus = 7.15 * 3.08e8;
  const double speed = std::sqrt(modulus / 1000 / (1 + modulus * 0.1 / (2.1e11 * 2.8e-3)));
  const Solution solution(shipped_case("ducts/water-hammer"), GetParam(), {"mesh.cells=[100]", "time.end=0.03"});
  EXPECT_NEAR(solution.at("pressure", {45, 0, 0}) - 2e6, 1000 * speed, 1e4);
  // Half of the rise leaves the valve after 4.1 ms.
  const double front = 50 - speed * (0.03 - 4.1e-3);
  EXPECT_GT(solution.at("pressure", {front + 1, 0, 0}) - 2e6, 500 * speed);
  EXPECT_LT(solution.at("pressure", {front - 1, 0, 0}) - 2e6, 500 * speed);
}

TEST_P(DuctWall, AWallAndAGasShareTheirHeatByTheirCapacities) {
  const Solution solution(
      sod, GetParam(),
      duct(4, "diameter=0.02") + pure_air() +
          Strings{"initial=[{pressure=1e6, temperature=300}]", "boundaries.default=wall", "time.end=0.3",
                  "sources=[{type='wall-heat', temperature=400, coefficient=1000, thickness=1e-5, "
                  "density=8000, heat_capacity=500}]"});
  const double wall = (0.01001 * 0.01001 - 1e-4) * 8000 * 500;
  const double gas = 1e-4 * 1e6 / (0.4 * 300);
  EXPECT_LT(solution.largest_deviation("temperature", (400 * wall + 300 * gas) / (wall + gas)), 1e-3);
}

INSTANTIATE_TEST_SUITE_P(All, DuctWall, testing::Values("hllc", "rd", "dg"), JoinedName());

/// A uniform flow in a closed loop of 10 mm, after a microsecond with that source.
Solution loop(const Strings& settings, const std::string& source) {
  return {sod, "hllc",
          duct(4, "diameter=0.01, periodic=['x']") + settings +
              Strings{"sources=[{" + source + "}]", "time.end=1e-6"}};
}

TEST(WallFriction, FollowsMoodysChart) {
  // Hagen and Poiseuille's 64 / Re, and then the roots of Colebrook's equation.
  for (const auto& [reynolds, roughness, factor] :
       {std::tuple(100.0, 0.0, 0.64), {1e5, 0.0, 0.01799}, {1e6, 1e-3, 0.01994}, {1e8, 0.01, 0.03790}}) {
    const Solution solution =
        loop(pure_water() + Strings{"initial=[{density=1000, pressure=1e6, velocity=[-1]}]"},
             fmt::format("type='wall-friction', viscosity={}, roughness={}", 10 / reynolds, 0.01 * roughness));
    EXPECT_NEAR((1 + solution.field("velocity_x")[0]) / 1e-6 * 2 * 0.01, factor, 0.01 * factor) << reynolds;
  }
}

TEST(WallFriction, TwoPhasesFollowMullerSteinhagenAndHeck) {
  const Strings wet = wet_air("four-equation") +
                      Strings{"initial=[{pressure=1e6, temperature=350, b.mass_fraction=0.3, velocity=[20]}]"};
  const Solution solution =
      loop(wet, "type='wall-friction', friction_factor=0.02, multiplier='muller-steinhagen-heck'");
  const double density = solution.field("density")[0];
  const auto alone = [&](const char* phase) {
    return 0.02 / 0.02 * std::pow(20 * density, 2) / solution.field(phase)[0];
  };
  const double liquid = alone("a.density");
  const double gas = alone("b.density");
  EXPECT_NEAR(density * (20 - solution.field("velocity_x")[0]) / 1e-6 /
                  ((liquid + 2 * (gas - liquid) * 0.3) * std::cbrt(0.7) + gas * std::pow(0.3, 3)),
              1, 1e-3);
}

TEST(WallHeat, FollowsDittusAndBoelterInATurbulentFlow) {
  const Solution solution = loop(pure_air() + Strings{"initial=[{density=5, temperature=300, velocity=[18]}]"},
                                 "type='wall-heat', temperature=400, viscosity=1.8e-5, conductivity=0.0258");
  const double coefficient = (solution.field("temperature")[0] - 300) / 1e-6 * 5 * 717.5 * 0.01 / (4 * 100);
  // That older fit lies a tenth above Gnielinski's for air.
  EXPECT_NEAR(coefficient * 0.01 / 0.0258 / (0.023 * std::pow(5e4, 0.8) * std::pow(0.7, 0.4)), 0.92, 0.03);
}

TEST(Expression, ReadsTheFields) {
  const Solution solution(sod, "hllc",
                          {"initial=[{density=2, pressure=1, velocity=[1]}]", "mesh.cells=[20]",
                           "time.splitting=strang",
                           "sources=[{type='expression', momentum=['-3 * density * velocity_x']}]"});
  EXPECT_LT(solution.largest_deviation("velocity_x", std::exp(-3 * 0.2)), 1e-4);
}

TEST(DuctWallInput, IsCheckedBeforeTheRun) {
  EXPECT_THAT(refusal(sod, {"sources=[{type='wall-friction', friction_factor=0.02}]"}), mentions({"diameter"}));
  EXPECT_THAT(refusal(sod, duct(4, "diameter=1") + Strings{"sources=['wall-friction']"}), mentions({"viscosity"}));
}

} // namespace
} // namespace diphase::test
