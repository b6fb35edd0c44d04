// Errors and observed orders of a case under refinement.
#pragma once

#include "workflows/run.hpp"

namespace diphase {

struct Convergence {
  struct Level {
    std::int64_t cells;
    double solve_seconds;
  };
  struct FieldStudy {
    std::string field;
    std::vector<double> errors; ///< L1, for each level. Not a number where they cannot be estimated.
    std::vector<double> orders; ///< Up to each level. Not a number where there is none yet.
    double index;               ///< Roache's grid convergence index of the finest level, if errors are estimates.
  };
  struct SchemeStudy {
    std::string name;
    std::string reference; ///< Empty if the errors come from Richardson extrapolation.
    std::vector<Level> levels{};
    std::vector<FieldStudy> fields{};
  };

  std::string title;
  std::vector<SchemeStudy> schemes{};
};

/// Runs the case, and again with cells half as long for each further level, in folders level-0, level-1 and so
/// on. Beside them it writes convergence.json and convergence.html. Throws InputError and RunError.
[[nodiscard]] Convergence study_convergence(const Case& description, int levels, const RunControl& control);

[[nodiscard]] std::string to_text(const Convergence& study);

} // namespace diphase
