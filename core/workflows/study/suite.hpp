// Cross-validates many cases, and goes on past any that fails.
#pragma once

#include "workflows/run.hpp"

namespace diphase {

struct SuiteEntry {
  /// From best to worst. A case with one scheme has no verdict, and merely runs.
  enum class Outcome : std::uint8_t { ran, agree, disagree, bad_input, failed };

  std::string name; ///< And the folder of its results.
  std::filesystem::path file;
  Outcome outcome = Outcome::ran;
  std::string message{}; ///< Why it did not pass.
  double seconds = 0.0;
  std::optional<Summary> summary{};

  [[nodiscard]] bool has_passed() const { return outcome <= Outcome::agree; }
};

struct SuiteRequest {
  std::vector<std::filesystem::path> places; ///< Cases, and folders of them. None means the shipped ones.
  CaseOverrides overrides;
  double coarsening = 1.0; ///< Cells grow by this factor, and so does the tolerance of mean differences.
};

/// Writes each case's results, index.html, suite.json and junit.xml. Throws InputError if there is no case.
[[nodiscard]] std::vector<SuiteEntry> run_suite(const SuiteRequest& request, const RunControl& control);

[[nodiscard]] std::string to_text(const std::vector<SuiteEntry>& entries);

} // namespace diphase
