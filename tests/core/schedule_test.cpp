#include "support/cases.hpp"

namespace diphase::test {
namespace {

class Splitting : public testing::TestWithParam<std::tuple<std::string, std::string>> {
protected:
  /// A gas at rest with p = 1 and E = 2.5 loses 5 units of energy a second, for 0.2 s.
  static Solution drained(const std::string& more_options) {
    const auto& [scheme, splitting] = GetParam();
    return {sod,
            scheme,
            {"mesh.cells=[10]", "initial=[{density=1, pressure=1}]", "time.splitting=" + splitting,
             "schemes.rk3={type='fv-hllc', runge_kutta=3}",
             "sources=[{type='drain', power=5" + more_options + "}]"}};
  }
};

TEST_P(Splitting, AppliesASourceForExactlyTheWholeTime) {
  const Solution solution = drained("");
  EXPECT_LT(solution.largest_deviation("pressure", 0.6), 1e-13);
  EXPECT_LT(solution.simulation().conservation_errors().at("energy"), 1e-13);
}

TEST_P(Splitting, ARelaxationThatLeaksIsReported) {
  EXPECT_NEAR(drained(", poses_as_relaxation=true").simulation().conservation_errors().at("energy"), 0.4, 1e-13);
}

TEST_P(Splitting, RestoresTheStateBeforeItHalvesAStep) {
  const Solution solution = drained(", longest=0.004");
  EXPECT_GT(solution.fallbacks("halved_steps"), 0);
  EXPECT_LT(solution.largest_deviation("pressure", 0.6), 1e-13);
  EXPECT_LT(solution.simulation().conservation_errors().at("energy"), 1e-13);
}

INSTANTIATE_TEST_SUITE_P(All, Splitting,
                         testing::Combine(testing::Values<std::string>("rd", "hllc", "rk3"),
                                          testing::Values<std::string>("lie", "strang", "per-stage")),
                         JoinedName());

} // namespace
} // namespace diphase::test
