#include "support/meshes.hpp"
#include "support/program.hpp"

namespace diphase::test {
namespace {

using Monitors = ProgramTest;

TEST_F(Monitors, AProbeSeesTheShockArriveAndTheWallsFeelTheirPressures) {
  ASSERT_EQ(diphase("run sod.toml -o out" +
                        set({"boundaries.default=wall",
                             "output={totals=true, forces=true, probes=[{name='gauge', position=[0.755]}]}"}),
                    2)
                .status,
            0);
  for (const std::string& scheme : Strings{"out/rd/", "out/hllc/"}) {
    const auto probes = read_csv(scheme + "probes.csv");
    const auto& pressure = probes.at("gauge.pressure");
    const auto arrival =
        std::ranges::find_if(pressure, [](double value) { return value > 0.2; }) - pressure.begin();
    EXPECT_NEAR(probes.at("time").at(arrival), 0.255 / 1.75216, 0.006);
    EXPECT_EQ(pressure.back(), read_csv(scheme + "final.csv").at("pressure")[75]);

    EXPECT_THAT(read_csv(scheme + "totals.csv").at("mass"), testing::Each(testing::DoubleNear(0.5625, 1e-14)));
    const auto forces = read_csv(scheme + "forces.csv");
    EXPECT_EQ(forces.at("time").size(), pressure.size() - 1);
    EXPECT_THAT(forces.at("xmin.force_x"), testing::Each(testing::DoubleNear(-1.0, 1e-5)));
    EXPECT_THAT(forces.at("xmax.force_x"), testing::Each(testing::DoubleNear(0.1, 1e-5)));
    EXPECT_THAT(forces.at("xmax.mass_flow"), testing::Each(testing::DoubleNear(0.0, 1e-15)));
  }
}

TEST_F(Monitors, ALineSkipsAHoleAndAProbeMustNotLieInOne) {
  write("hole.geo", square_with_hole);
  const Strings settings{"mesh={type='gmsh', file='hole.geo', size=0.02}",
                         "initial=[{density='1 + x', pressure=1}]", "time.end=0"};
  ASSERT_EQ(diphase("run sod.toml -o out" +
                        set(settings +
                            Strings{"output.lines=[{name='across', from=[0.05, 0.5], to=[0.95, 0.5], points=10}]"}),
                    2)
                .status,
            0);
  const auto line = read_csv("out/rd/line-across.csv");
  EXPECT_THAT(line.at("x"),
              testing::Pointwise(testing::DoubleNear(1e-14), {0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.85, 0.95}));
  for (std::size_t k = 0; k < line.at("x").size(); ++k) {
    EXPECT_NEAR(line.at("density")[k], 1 + line.at("x")[k], 0.015);
  }
  EXPECT_THAT(
      diphase("check sod.toml" + set(settings + Strings{"output.probes=[{name='lost', position=[0.7, 0.5]}]"})).err,
      mentions({"'lost'", "outside the mesh"}));
}

} // namespace
} // namespace diphase::test
