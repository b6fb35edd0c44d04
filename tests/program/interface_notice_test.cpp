// What the program says of interfaces between a liquid and a gas.
#include "support/program.hpp"

namespace diphase::test {
namespace {

class InterfaceNotice : public ProgramTest {
protected:
  /// What a short run of pure water against pure air logs.
  [[nodiscard]] std::string log_of(const Strings& settings) const {
    const Strings tube =
        water_and_air() + Strings{"model=five-equation", "time.end=1e-5",
                                  "initial=[{pressure=1e5, temperature=300, a.volume_fraction=0}, "
                                  "{where='x < 0.5', pressure=1e5, temperature=300, a.volume_fraction=1}]"};
    const Outcome outcome = diphase("run sod.toml -o out " + set(tube + settings));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  }
};

constexpr const char* mixing = "mixes them at the speed of sound";

TEST_F(InterfaceNotice, ASuppliedTraceIsMentionedOnce) {
  const std::string log = log_of({});
  EXPECT_THAT(log, mentions({"volume fraction of 1e-8"}));
  EXPECT_EQ(log.find("volume fraction of 1e-8"), log.rfind("volume fraction of 1e-8"));
  EXPECT_THAT(log, testing::Not(mentions({mixing})));
}

TEST_F(InterfaceNotice, ASchemeThatMixesThePhasesGetsAWarning) {
  for (const std::string scheme : {"type='fv-rusanov'", "type='dg', flux='rusanov'", "type='fv-hllc', flux='hll'",
                                   "type='rd', dissipation='published'", "type='rd', limiter='psi'"}) {
    EXPECT_THAT(log_of({"schemes={rough={" + scheme + "}}"}), mentions({"warning", "'rough'", mixing, "Use "}))
        << scheme;
  }
}

TEST_F(InterfaceNotice, SoDoesAFluxThatIgnoresTheImpedances) {
  EXPECT_THAT(log_of({"schemes={rough={type='fv-hllc', flux='ausm-up'}}"}),
              mentions({"warning", "impedances", "hllc"}));
}

TEST_F(InterfaceNotice, TwoGasesGetNone) {
  EXPECT_THAT(log_of(air_and_helium() + Strings{"schemes={rough={type='fv-rusanov'}}"}),
              testing::Not(mentions({mixing})));
}

TEST_F(InterfaceNotice, ALiquidThatComesInLaterGetsOneToo) {
  EXPECT_THAT(
      log_of(
          {"schemes={rough={type='fv-rusanov'}}", "time.end=2e-3",
           "initial=[{pressure=1e5, temperature=300, velocity=[100], a.volume_fraction=0}]",
           "boundaries.xmin={type='inflow', pressure=1e5, temperature=300, velocity=[100], a.volume_fraction=1}"}),
      mentions({mixing}));
}

} // namespace
} // namespace diphase::test
