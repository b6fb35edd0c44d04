#include "support/cases.hpp"

namespace diphase::test {
namespace {

using FourCells = std::array<double, 4>;

Norms norms_of(const FourCells& reference, const FourCells& other, const FourCells& scale) {
  const Run run(parse_case(sod, "case.toml", {{"mesh.cells=[4]"}}));
  return difference_norms(run.mesh(), reference.data(), other.data(), scale.data());
}

TEST(Norms, AreMeansOverTheRangeOfTheReference) {
  const Norms norms = norms_of({10, 12, 14, 20}, {10, 15, 10, 20}, {1, 1, 1, 1});
  EXPECT_DOUBLE_EQ(norms.l1, 7.0 / 4 / 10);
  EXPECT_DOUBLE_EQ(norms.l2, 5.0 / 2 / 10);
  EXPECT_DOUBLE_EQ(norms.linf, 0.4);
}

TEST(Norms, OfAUniformFieldUseItsNaturalScale) {
  EXPECT_DOUBLE_EQ(norms_of({0, 1e-14, 0, 0}, {0, 1e-14, 0, 3}, {100, 300, 100, 100}).linf, 0.01);
  EXPECT_EQ(norms_of({}, {}, {}).l1, 0.0);
}

TEST(Verdict, DependsOnlyOnTheChosenFieldsAndRejectsNan) {
  Summary summary;
  summary.tolerances.l1 = 0.01;
  EXPECT_EQ(summary.verdict(), Summary::Verdict::none);
  summary.differences = {{"a", "b", {{"density", {0.009, 1, 1}, 0.009}, {"temperature", {0.5, 1, 1}}}}};
  EXPECT_EQ(summary.verdict(), Summary::Verdict::agree);
  for (const double l1 : {0.011, std::nan("")}) {
    summary.differences[0].fields[0].judged = l1;
    EXPECT_EQ(summary.verdict(), Summary::Verdict::disagree);
  }
}

} // namespace
} // namespace diphase::test
