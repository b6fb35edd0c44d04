#include "support/cases.hpp"

namespace diphase::test {
namespace {

Case sod_with(const Strings& settings) { return parse_case(sod, "case.toml", {.settings = settings}); }

std::vector<double> values_of(const FieldValues& fields, const std::string& name) {
  const double* values =
      fields.values[static_cast<int>(std::ranges::find(fields.names, name) - fields.names.begin())];
  return {values, values + fields.values.size()};
}

/// A wave of density at rest in a frame that moves at the speed 1.
FieldValues moving_wave(ConstBatch positions) {
  FieldValues fields{{"density", "velocity_x", "pressure"}, Buffer(positions.size(), 3)};
  for (Index point = 0; point < positions.size(); ++point) {
    set_point(fields.values, point, {2.0 + 0.2 * std::sin(2 * M_PI * positions[0][point]), 1.0, 1.0});
  }
  return fields;
}

TEST(Session, StepsEachSchemeByItselfToTheExactStarState) {
  Session session(sod_with({}));
  session.advance_to("hllc", 0.2);
  EXPECT_EQ(session.simulation("hllc").time(), 0.2);
  EXPECT_EQ(session.simulation("rd").steps(), 0);
  EXPECT_NEAR(values_of(session.cell_means("hllc"), "pressure").at(60), 0.30313, 1e-3);
  EXPECT_THROW(session.advance_to("hllc", 0.1), InputError);
  EXPECT_THAT([&] { session.step("hlc", 1.0); },
              testing::ThrowsMessage<InputError>(mentions({"Did you mean 'hllc'"})));
}

TEST(Session, RunsOnFromTheFieldsThatItIsGiven) {
  Session session(sod_with({"mesh.periodic=['x']", "schemes.dg=dg"}));
  for (const char* scheme : {"hllc", "rd", "dg"}) {
    session.advance_to(scheme, 0.05);
    const Buffer positions = session.positions(scheme);
    session.set_fields(scheme, moving_wave(positions));
    session.advance_to(scheme, 0.3);
    const std::vector<double> density = values_of(session.fields(scheme), "density");
    for (Index point = 0; point < positions.size(); ++point) {
      ASSERT_NEAR(density[point], 2.0 + 0.2 * std::sin(2 * M_PI * (positions[0][point] - 0.25)), 3e-3) << scheme;
    }
    EXPECT_LT(session.simulation(scheme).conservation_errors().at("mass"), 1e-13) << scheme;
  }
}

TEST(Session, RefusesBadFieldsAndKeepsItsState) {
  Session session(sod_with({}));
  const std::vector<double> before = values_of(session.fields("hllc"), "density");
  const auto expect_refusal = [&](const std::function<void(FieldValues&)>& spoil, const Strings& words) {
    FieldValues fields = moving_wave(session.positions("hllc"));
    spoil(fields);
    EXPECT_THAT([&] { session.set_fields("hllc", fields); }, testing::ThrowsMessage<InputError>(mentions(words)));
    EXPECT_EQ(values_of(session.fields("hllc"), "density"), before);
  };
  expect_refusal([](FieldValues& fields) { fields.values[0][70] = -1.0; }, {"impossible state", "0.705"});
  expect_refusal([](FieldValues& fields) { fields.values[1][70] = NAN; }, {"impossible state", "0.705"});
  expect_refusal([](FieldValues& fields) { fields.names[2] = "presure"; }, {"Did you mean 'pressure'"});
  expect_refusal([](FieldValues& fields) { fields.values = Buffer(7, 3); }, {"Give 100 values"});
}

TEST(Session, SendsItsMessagesToItsOwnLog) {
  for (int round = 0; round < 2; ++round) {
    Strings warnings;
    const auto keep = [&](LogLevel level, const std::string& message) {
      if (level == LogLevel::warning) {
        warnings.push_back(message);
      }
    };
    const Session session(sod_with({"initial.1.where='x < -1'"}), {.log = keep});
    EXPECT_THAT(warnings, testing::ElementsAre(mentions({"applies in no cell"})));
  }
}

} // namespace
} // namespace diphase::test
