#include "support/ducts.hpp"
#include "support/forests.hpp"

#include <numbers>
#include <numeric>

namespace diphase::test {
namespace {

using std::numbers::pi;

/// The volume of a cell of a box, by the school formulas.
double volume_in(const std::string& body, const CellGeometry& cell) {
  const auto [lower, upper] = cell.bounds();
  if (body == "sphere") {
    return 4 * pi / 3 * (std::pow(upper[0], 3) - std::pow(lower[0], 3));
  }
  if (body == "steps") {
    return (upper[0] - lower[0]) * (lower[0] < 0.49 ? 1.0 : 0.25 + 0.25 * (lower[0] + upper[0]));
  }
  if (cell.shape == Shape::triangle) {
    return pi / 3 * (upper[0] - lower[0]) * (upper[1] - lower[1]) *
           (cell.corners[0][1] + cell.corners[1][1] + cell.corners[2][1]);
  }
  return pi * (upper[1] * upper[1] - lower[1] * lower[1]) * (upper[0] - lower[0]);
}

Strings mesh_of(const std::string& body) {
  if (body == "sphere" || body == "steps") {
    return duct(20, body == "sphere" ? "geometry='spherical'" : "area='x < 0.5 ? 1 : 0.25 + 0.5 * x'");
  }
  if (body == "forest") {
    return forest("{type='box', lower=[0, 0], upper=[1, 1], cells=[4, 4]}", 1,
                  "geometry='cylindrical', adapt_every=2, regions=[{where='sin(6 * x + 3 * y + 2e4 * t) > 0.8'}]");
  }
  return unit_box(body, 5, false) + Strings{"mesh.geometry=cylindrical"};
}

class ClosedBody : public testing::TestWithParam<std::tuple<std::string, std::string, std::string>> {
protected:
  void SetUp() override { std::tie(model, scheme, body) = GetParam(); }

  [[nodiscard]] Solution solve(const std::string& initial, double end) const {
    return {sod, scheme,
            mesh_of(body) + wet_air(model) +
                Strings{"initial=" + initial, "boundaries.default=wall", fmt::format("time.end={}", end)}};
  }

  std::string model;
  std::string scheme;
  std::string body;
};

TEST_P(ClosedBody, StaysAtRest) {
  const Solution solution = solve(fmt::format("[{{pressure=1e5, {}}}]", wet_state(model, 0.5)), 3e-4);
  EXPECT_LT(solution.largest_deviation("velocity_x", 0), 1e-9);
  EXPECT_LT(solution.largest_deviation("pressure", 1e5), 1e-4);
}

class Blast : public ClosedBody {
protected:
  /// The masses of the phases, and the energy.
  [[nodiscard]] std::array<double, 3> sums(const Solution& solution) const {
    const Layout& conserved = solution.simulation().model().variables().conserved;
    std::vector<Index> cells(solution.mesh().cell_count());
    std::iota(cells.begin(), cells.end(), 0);
    const Buffer means = solution.simulation().conserved_means(cells);
    const Strings energies = model == "six-equation" || model == "baer-nunziato"
                                 ? Strings{"a.total_energy", "b.total_energy"}
                                 : Strings{"total_energy"};
    std::array<double, 3> totals{};
    for (Index cell = 0; cell < means.size(); ++cell) {
      const auto amount = [&](const std::string& name) {
        return means[conserved.components_of(name).at(0)][cell] *
               volume_in(body, solution.mesh().cell_geometry(cell));
      };
      totals[0] += amount("a.partial_density");
      totals[1] += amount("b.partial_density");
      for (const std::string& energy : energies) {
        totals[2] += amount(energy);
      }
    }
    return totals;
  }
};

TEST_P(Blast, KeepsEachMassAndTheEnergy) {
  const std::string initial = fmt::format("[{{pressure=1e5, {}}}, {{where='x^2 + y^2 < 0.2', pressure=3e6, {}}}]",
                                          wet_state(model, 0.1), wet_state(model, 0.01));
  const Solution solution = solve(initial, 1e-3);
  const auto before = sums(solve(initial, 1e-30));
  const auto after = sums(solution);
  EXPECT_GT(solution.largest_deviation("velocity_x", 0), 10);
  for (std::size_t k = 0; k < before.size(); ++k) {
    EXPECT_NEAR(after[k] / before[k], 1, 1e-12) << k;
  }
}

std::vector<std::tuple<std::string, std::string, std::string>> closed_bodies() {
  std::vector<std::tuple<std::string, std::string, std::string>> all{{"five-equation", "hllc", "forest"},
                                                                     {"four-equation", "dg", "forest"}};
  for (const char* scheme : {"hllc", "rd", "dg"}) {
    for (const char* model : {"four-equation", "five-equation", "six-equation", "baer-nunziato"}) {
      all.emplace_back(model, scheme, "sphere");
      all.emplace_back(model, scheme, "steps");
    }
    all.emplace_back("four-equation", scheme, "triangle");
    all.emplace_back("five-equation", scheme, "cartesian");
  }
  return all;
}

INSTANTIATE_TEST_SUITE_P(All, ClosedBody, testing::ValuesIn(closed_bodies()), JoinedName());
INSTANTIATE_TEST_SUITE_P(All, Blast, testing::ValuesIn(closed_bodies()), JoinedName());

class RoundBody : public testing::TestWithParam<std::string> {};

TEST_P(RoundBody, KeepsAStreamAlongItsAxisOnCrookedTriangles) {
  const Solution solution(
      sod, GetParam(),
      mesh_of("triangle") +
          Strings{"mesh.displacement=['0.05 * sin(6 * y) * sin(pi * x)', '0.05 * sin(5 * x) * sin(pi * y)']",
                  "initial=[{density=1, pressure=1, velocity=[0.5, 0]}]", "boundaries.ymin=wall",
                  "boundaries.ymax=wall"});
  EXPECT_LT(solution.largest_deviation("pressure", 1), 1e-13);
}

TEST_P(RoundBody, MeetsSedovsRadius) {
  const Solution solution(shipped_case("round/sedov"), GetParam(), {"mesh.cells=[50]"});
  const std::vector<double> density = solution.field("density");
  EXPECT_NEAR(
      solution.mesh().cell_centre(static_cast<Index>(std::ranges::max_element(density) - density.begin()))[0], 1,
      0.04);
}

TEST_P(RoundBody, CompressesNohsGas64Times) {
  const Solution solution(shipped_case("round/noh"), GetParam(), {"mesh.cells=[100]"});
  EXPECT_NEAR(solution.at("density", {0.15, 0, 0}), 64, 3.5);
  EXPECT_NEAR(solution.at("density", {0.3025, 0, 0}), std::pow(1 + 0.6 / 0.3025, 2), 0.02);
}

TEST_P(RoundBody, HoldsPoiseuillesProfile) {
  const Solution solution(shipped_case("round/poiseuille"), GetParam(),
                          {"mesh.cells=[2, 10]", "mesh.upper=[1, 1]", "time.end=6"});
  EXPECT_LT(solution.error("velocity_x", [](const Point& at) { return 0.1 * (1 - at[1] * at[1]); }), 1e-3);
}

TEST_P(RoundBody, ConductsThroughAShellAsOneOverTheRadius) {
  const Solution solution(
      sod, GetParam(),
      duct(16, "geometry='spherical'") +
          Strings{"mesh.lower=[0.5]", "phases.0.eos.cv=1", "initial=[{pressure=1, temperature=2.5}]",
                  "boundaries={xmin={type='no-slip', temperature=3}, xmax={type='no-slip', temperature=2}}",
                  "sources=[{type='diffusion', viscosity=0.02, conductivity=0.1}]", "time.end=3"});
  EXPECT_LT(solution.error("temperature", [](const Point& at) { return 1 + 1 / at[0]; }), 3e-3);
}

TEST_P(RoundBody, DampsSphericalSoundAtStokessRate) {
  // The lowest mode has tan k = k. It decays as exp(-2/3 nu k^2 t) only if the hoop stresses are right.
  const double k = 4.493409;
  const double two_periods = 4 * pi / k;
  const std::string wave = fmt::format("1e-4 * sin({0} * (x + 1e-9)) / ({0} * (x + 1e-9))", k);
  const Solution solution(
      sod, GetParam(),
      duct(32, "geometry='spherical'") +
          Strings{fmt::format("initial=[{{pressure='1 / 1.4 + {0}', density='1 + {0}'}}]", wave),
                  "phases.0.eos.cv=1", "boundaries.default=wall", "sources=[{type='diffusion', viscosity=0.02}]",
                  fmt::format("time.end={}", two_periods)});
  EXPECT_NEAR((solution.field("pressure")[0] - 1 / 1.4) / std::exp(-2 * 0.02 / 3 * k * k * two_periods), 1e-4,
              3e-6);
}

INSTANTIATE_TEST_SUITE_P(All, RoundBody, testing::Values("hllc", "rd", "dg"), JoinedName());

/// Keller and Miksis (1980), for the shipped bubble. It returns the rates of the radius and of its speed.
Point keller_miksis(const Point& state) {
  const double radius = state[0];
  const double speed = state[1];
  const double mach = speed / std::sqrt(4.4 * 6.01e8 / 1000);
  const double pressure = 1e5 * std::pow(1e-3 / radius, 4.2);
  const double drive = ((1 + mach) * (pressure - 1e6) - 4.2 * pressure * mach) / 1000;
  return {speed, (drive - 1.5 * (1 - mach / 3) * speed * speed) / ((1 - mach) * radius), 0};
}

class Bubble : public testing::TestWithParam<std::string> {};

TEST_P(Bubble, MeetsKellerAndMiksisThroughItsRebound) {
  const Solution solution(shipped_case("round/bubble-collapse"), GetParam(), {"mesh.cells=[200]", "time.end=1e-6"});
  Point exact{1e-3, 0, 0};
  for (int microseconds = 1; microseconds <= 70; ++microseconds) {
    for (int step = 0; step < 1000; ++step) {
      exact += 1e-9 * keller_miksis(exact + 0.5e-9 * keller_miksis(exact));
    }
    while (solution.simulation().time() < microseconds * 1e-6) {
      solution.simulation().step(microseconds * 1e-6);
    }
    const std::vector<double> fractions = solution.field("air.volume_fraction");
    double volume = 0.0;
    for (Index cell = 0; cell < solution.mesh().cell_count(); ++cell) {
      volume += (fractions[cell] - 1e-8) * volume_in("sphere", solution.mesh().cell_geometry(cell));
    }
    ASSERT_NEAR(std::cbrt(0.75 / pi * volume), exact[0], 1e-4) << microseconds;
  }
}

INSTANTIATE_TEST_SUITE_P(All, Bubble, testing::Values("hllc", "rd"), JoinedName());

TEST(Geometry, IsCheckedBeforeTheRun) {
  EXPECT_THAT(refusal(sod, duct(10, "area='x - 0.5'")), mentions({"area", "above 0"}));
  EXPECT_THAT(refusal(sod, duct(10, "area=1, diameter=1")), mentions({"area", "diameter"}));
  EXPECT_THAT(refusal(sod, unit_box("cartesian", 2, false) + Strings{"mesh.area=1"}), mentions({"1D"}));
  EXPECT_THAT(refusal(sod, duct(10, "area=1") + Strings{"schemes.it=wave-propagation"}),
              mentions({"no round body or duct", "fv-hllc"}));
}

} // namespace
} // namespace diphase::test
