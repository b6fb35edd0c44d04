// Whole runs on adaptive meshes: ranks, restarts, comparisons and files.
#include "support/forests.hpp"
#include "support/meshes.hpp"
#include "support/program.hpp"

namespace diphase::test {
namespace {

class AdaptiveProgram : public ProgramTest {
protected:
  /// It stops on two ranks and goes on with three. Returns the names of the schemes.
  Strings run_whole_and_in_parts(const Strings& settings) {
    const std::string arguments = set(
        settings + Strings{"output={formats=['csv'], probes=[{name='p', position=[0.31, 0.42]}]}"} + probe_in_3d);
    for (const auto& [more, ranks] :
         {std::pair("whole", 1), std::pair("parts --set time.max_steps=6", 2), std::pair("parts --restart", 3)}) {
      const Outcome outcome = diphase("run sod.toml" + arguments + " --set compare.tolerance=1 -o " + more, ranks);
      EXPECT_EQ(outcome.status, 0) << outcome.err << outcome.out;
    }
    Strings names;
    for (const nlohmann::json schemes = read_json("parts/summary.json")["schemes"];
         const auto& entry : schemes.items()) {
      EXPECT_GT(entry.value()["steps"], 8) << entry.key();
      EXPECT_GT(entry.value()["adaptation"]["count"], 1) << entry.key();
      names.push_back(entry.key());
    }
    return names;
  }

  void expect_the_same_bytes(const Strings& settings) {
    for (const std::string& scheme : run_whole_and_in_parts(settings)) {
      EXPECT_TRUE(read("whole/" + scheme + "/final.csv") == read("parts/" + scheme + "/final.csv")) << scheme;
      EXPECT_TRUE(read("whole/" + scheme + "/probes.csv") == read("parts/" + scheme + "/probes.csv")) << scheme;
    }
  }

  Strings probe_in_3d;
};

const char* const off_centre_blast = "initial=[{density=0.125, pressure=0.1}, {where='(x - 0.2)^2 + (y - 0.3)^2 + "
                                     "z^2 < 0.06', density=1, pressure=1}]";

TEST_F(AdaptiveProgram, ExplicitSchemesKeepEveryByteOverRanksAndARestart) {
  expect_the_same_bytes(
      forest(periodic_root(2), 2,
             "adapt_every=3, buffer=1, indicators=[{field='density', measure='jump', refine_above=0.1}, "
             "{field='pressure', refine_fraction=0.05, coarsen_fraction=0.8}]") +
      Strings{off_centre_blast, "time.end=0.09",
              "schemes={mlp='fv-hllc', mood={type='fv-rusanov', limiter='mood'}, "
              "thinc={type='fv-hllc', limiter='thinc-bvd'}, dg={type='dg', degree=2}, "
              "one={type='dg', degree=1}, filter={type='dg', degree=1, limiter='filter'}, "
              "corners={type='dg', degree=1, limiter='mlp'}}"});
}

TEST_F(AdaptiveProgram, SoDoTheyOnSkewedHexahedraWithDiffusion) {
  write("skew.msh", distorted_mesh("hexahedron", 3));
  probe_in_3d = {"output.probes.0.position=[0.31, 0.42, 0.1]"};
  expect_the_same_bytes(
      forest("{type='gmsh', file='skew.msh'}", 2, "adapt_every=3, regions=[{where='x + y + z < 0.3 + 5 * t'}]") +
      Strings{off_centre_blast, "time.end=0.08", "boundaries.default=wall",
              "sources=[{type='diffusion', viscosity=1e-4}]", "schemes={mlp='fv-hllc', dg={type='dg', degree=1}}"});
}

TEST_F(AdaptiveProgram, ImplicitSchemesKeepToTheirTolerance) {
  const Strings names = run_whole_and_in_parts(
      forest(periodic_root(2), 2,
             "min_level=1, adapt_every=2, regions=[{where='sin(2 * pi * (x - y + 2 * t)) > 0.5'}]") +
      Strings{"initial=[{density=1, pressure=1e4, velocity=['sin(2 * pi * y)', 1]}]", "time.end=0.2",
              "sources=[{type='diffusion', viscosity=0.01}]", "compare.fields=['velocity']",
              "schemes={imex={type='dg-imex', tolerance=1e-8}}",
              "schemes.projection={type='dg-projection', tolerance=1e-8, model='incompressible'}"});
  for (const std::string& scheme : names) {
    auto whole = read_csv("whole/" + scheme + "/final.csv");
    EXPECT_THAT(read_csv("parts/" + scheme + "/final.csv")["velocity_x"],
                testing::Pointwise(testing::DoubleNear(1e-6), whole["velocity_x"]));
    // The wave decays at nu k^2.
    EXPECT_NEAR(read_csv("whole/" + scheme + "/probes.csv")["p.velocity_x"].back(),
                std::sin(2 * std::numbers::pi * 0.22) * std::exp(-0.008 * std::numbers::pi * std::numbers::pi),
                3e-3)
        << scheme;
  }
}

TEST_F(AdaptiveProgram, SchemesWithDifferentMeshesAreComparedWhereBothCover) {
  const Strings tube =
      forest("{type='box', lower=[0, 0], upper=[1, 0.12], cells=[25, 3]}", 3,
             "adapt_every=8, buffer=2, indicators=[{field='density', measure='jump', refine_above=0.01}]") +
      Strings{"schemes={fv='fv-hllc', dg={type='dg', degree=1}}", "output={every=0.1}"};
  const Outcome outcome = diphase("run sod.toml -o out" + set(tube), 2);
  ASSERT_EQ(outcome.status, 0) << outcome.err << outcome.out;
  const nlohmann::json summary = read_json("out/summary.json");
  const nlohmann::json& fv = summary["schemes"]["fv"];
  const nlohmann::json& dg = summary["schemes"]["dg"];
  EXPECT_NE(fv["cells"], dg["cells"]);
  EXPECT_EQ(summary["verdict"], "agree");
  EXPECT_FALSE(summary["differences"][0]["fronts"].empty());
  // Means over coarser cells differ no more than the two errors allow.
  const double difference = summary["differences"][0]["fields"]["density"]["l1"];
  EXPECT_GT(difference, 0.0);
  EXPECT_LT(difference, fv["errors"]["density"]["l1"].get<double>() + dg["errors"]["density"]["l1"].get<double>());
  EXPECT_LT(fv["errors"]["density"]["l1"], 5e-3);
  EXPECT_THAT(read("out/report.html"), mentions({"where the mesh is refined"}));
  EXPECT_THAT(read("out/fv/solution-0002.pvtu"), mentions({"\"level\""}));

  const Outcome again =
      diphase("run out/case.toml -o again --scheme dg --set schemes.dg.sources=[] --set output.formats=[]");
  ASSERT_EQ(again.status, 0) << again.err;
  EXPECT_EQ(read_json("again/summary.json")["schemes"]["dg"]["cells"], dg["cells"]);
}

TEST_F(AdaptiveProgram, AForestThatOutgrowsItsLimitEndsWithItsLastState) {
  const Outcome outcome =
      diphase("run sod.toml -o out" +
                  set(forest(periodic_root(2), 3, "adapt_every=1, max_cells=100, regions=[{where='t > 0.05'}]") +
                      one_scheme("type='fv-hllc'") + Strings{"output.formats=['csv']"}),
              2);
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, mentions({"256 cells", "'max_cells'"}));
  EXPECT_EQ(read_csv("out/it/final.csv")["density"].size(), 64);
}

} // namespace
} // namespace diphase::test
