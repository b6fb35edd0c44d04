// Cases for the tests, and ways to run them in this process.
#pragma once

#include "workflows/run.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace diphase::test {

using Strings = std::vector<std::string>;

/// Sod's tube on 100 cells, under both schemes. Tests change it with settings.
extern const char* const sod;

// Settings that turn a case into one of the four-equation model. The phases are called a and b.
[[nodiscard]] Strings air_and_helium();
[[nodiscard]] Strings water_and_air();
[[nodiscard]] Strings water_and_steam();

/// The settings for a unit box. The element sets its dimension, and "cartesian" is 2D.
[[nodiscard]] Strings unit_box(const std::string& element, int cells, bool periodic);

[[nodiscard]] Strings operator+(Strings first, const Strings& second);

[[nodiscard]] std::filesystem::path fixture(const std::string& name);
[[nodiscard]] std::string shipped_case(const std::string& name);

/// One scheme of a case, run to its end time.
class Solution {
public:
  /// Several fixtures, such as `shallow-water` and `drain`, are on the plugin path.
  Solution(const std::string& text, const std::string& scheme, const Strings& settings = {});

  [[nodiscard]] Simulation& simulation() const { return *run_.simulations().front(); }
  [[nodiscard]] Summary summary() const { return run_.summarise(); }
  [[nodiscard]] const Mesh& mesh() const { return simulation().mesh(); }
  [[nodiscard]] std::vector<double> field(const std::string& name) const;
  /// In the cell whose centre is nearest.
  [[nodiscard]] double at(const std::string& name, const Point& position) const;
  /// The mean absolute error, at the centres of the cells.
  [[nodiscard]] double error(const std::string& name, const std::function<double(const Point&)>& exact) const;
  [[nodiscard]] double largest_deviation(const std::string& name, double value) const;
  /// Of the polynomials against [reference], for one component.
  [[nodiscard]] double relative_error(const std::string& name) const;

  [[nodiscard]] std::int64_t fallbacks(const std::string& name) const;

private:
  Run run_;
};

/// The message with which a case is refused, or an empty one.
[[nodiscard]] std::string refusal(const std::string& text, const Strings& settings = {});

/// Matches a text that holds all the parts.
[[nodiscard]] testing::Matcher<std::string> mentions(const Strings& parts);

/// Names a parameterised test by its strings.
struct JoinedName {
  template <class Parameter>
  std::string operator()(const testing::TestParamInfo<Parameter>& info) const {
    std::string name = testing::PrintToString(info.param);
    std::ranges::replace(name, ',', '_');
    std::erase_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; });
    return name;
  }
};

} // namespace diphase::test
