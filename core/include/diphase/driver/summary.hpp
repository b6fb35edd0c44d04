// What a run found: the cost and conservation of each scheme, their differences, and the verdict.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/mesh.hpp>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace diphase {

/// Volume-weighted means of a difference, over the range of the reference.
struct Norms {
  double l1;
  double l2;
  double linf;
};

/// Compares two arrays with a value for each owned cell. Where the reference is uniform to round-off, its
/// range gives way to the largest of `natural_scale`.
[[nodiscard]] Norms difference_norms(const Mesh& mesh, const double* reference, const double* other,
                                     const double* natural_scale);

struct Summary {
  struct SchemeResult {
    std::string name;
    std::int64_t cells;
    std::int64_t steps;
    double time;
    double solve_seconds;
    double ns_per_cell_stage;
    std::map<std::string, double> conservation;
    std::map<std::string, std::int64_t> fallbacks;
  };
  struct FieldDifference {
    std::string field;
    Norms norms;
    bool decides; ///< Whether the verdict depends on it.
  };
  struct Difference {
    std::string a; ///< The reference.
    std::string b;
    std::vector<FieldDifference> fields;
  };
  enum class Verdict : std::uint8_t { none, agree, disagree };

  std::string title;
  int ranks = 1;
  std::vector<SchemeResult> schemes;
  std::vector<Difference> differences; ///< Empty unless several schemes reached the same time.
  double tolerance = 0.0;
  std::optional<std::string> failure; ///< Why the run stopped early.

  [[nodiscard]] Verdict verdict() const;
};

/// The content of summary.json, and the table for a terminal.
[[nodiscard]] std::string to_json(const Summary& summary);
[[nodiscard]] std::string to_table(const Summary& summary);

} // namespace diphase
