#include <diphase/simd/pack.hpp>

#include <gtest/gtest.h>

namespace diphase::test {
namespace {

TEST(Packs, TakeTheFunctionsOfTheStandardLibraryLaneByLane) {
  const auto formula = [](const auto& x) {
    return std::exp(x) + std::pow(2.0, x) + pow(3.0, x) + std::pow(x, 3) + std::sqrt(x) * std::log10(x) +
           std::abs(-x);
  };
  const auto values = lanes_of(formula(make_pack([](Index lane) { return 0.5 + lane; })));
  for (Index lane = 0; lane < lanes; ++lane) {
    EXPECT_NEAR(values[lane], formula(0.5 + lane), 1e-14 * values[lane]);
  }
}

} // namespace
} // namespace diphase::test
