#include <diphase/driver/summary.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace diphase {
namespace {

using Row = std::vector<std::string>;

/// Aligns the first column to the left, and the others to the right.
std::string aligned(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }
  std::string text;
  for (const Row& row : rows) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t column = 1; column < row.size(); ++column) {
      text += fmt::format("  {:>{}}", row[column], widths[column]);
    }
    text += "\n";
  }
  return text;
}

std::string scheme_table(const Summary& summary) {
  std::set<std::string, std::greater<>> totals;
  for (const auto& scheme : summary.schemes) {
    for (const auto& [total, error] : scheme.conservation) {
      totals.insert(total);
    }
  }
  std::vector<Row> rows{{"scheme", "cells", "steps", "time (s)", "solve (s)", "ns/cell/stage"}};
  for (const std::string& total : totals) {
    rows[0].push_back(total + " error");
  }
  for (const auto& scheme : summary.schemes) {
    rows.push_back({scheme.name, std::to_string(scheme.cells), std::to_string(scheme.steps),
                    fmt::format("{:.6g}", scheme.time), fmt::format("{:.2f}", scheme.solve_seconds),
                    fmt::format("{:.1f}", scheme.ns_per_cell_stage)});
    for (const std::string& total : totals) {
      const auto error = scheme.conservation.find(total);
      rows.back().push_back(error == scheme.conservation.end() ? "-" : fmt::format("{:.1e}", error->second));
    }
  }
  return aligned(rows);
}

std::string fallback_lines(const Summary& summary) {
  std::string text;
  for (const auto& scheme : summary.schemes) {
    std::string counts;
    for (const auto& [name, count] : scheme.fallbacks) {
      if (count > 0) {
        counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, name);
      }
    }
    if (!counts.empty()) {
      text += fmt::format("Fallbacks of {}: {}\n", scheme.name, counts);
    }
  }
  return text;
}

std::string difference_table(const Summary::Difference& difference, double tolerance) {
  std::vector<Row> rows{{fmt::format("{} against {}", difference.b, difference.a), "L1", "L2", "Linf"}};
  for (const auto& [field, norms, decides] : difference.fields) {
    rows.push_back({field, fmt::format("{:.2e}", norms.l1), fmt::format("{:.2e}", norms.l2),
                    fmt::format("{:.2e}", norms.linf)});
    if (decides) {
      rows.back().emplace_back(norms.l1 <= tolerance ? "ok" : "too large");
    }
  }
  return aligned(rows);
}

std::string verdict_line(const Summary& summary) {
  switch (summary.verdict()) {
  case Summary::Verdict::agree:
    return fmt::format("\nVerdict: agree. The marked L1 differences are within {:g} of each field's range.\n",
                       summary.tolerance);
  case Summary::Verdict::disagree:
    return fmt::format("\nVerdict: disagree. A marked L1 difference exceeds {:g} of its field's range.\n",
                       summary.tolerance);
  case Summary::Verdict::none:
    break;
  }
  if (summary.failure) {
    return "\nNo verdict: the run stopped early.\n";
  }
  return summary.schemes.size() > 1 ? "\nNo verdict: the schemes stopped at different times.\n" : "";
}

} // namespace

std::string to_table(const Summary& summary) {
  std::string text = summary.title + "\n\n" + scheme_table(summary);
  if (const std::string fallbacks = fallback_lines(summary); !fallbacks.empty()) {
    text += "\n" + fallbacks;
  }
  for (const auto& difference : summary.differences) {
    text += fmt::format("\n{}", difference_table(difference, summary.tolerance));
  }
  return text + verdict_line(summary);
}

} // namespace diphase
