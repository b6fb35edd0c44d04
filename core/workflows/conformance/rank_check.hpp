// Runs a case in other processes, on one rank and on several.
#pragma once

#include "trial.hpp"

namespace diphase::conformance {

/// Fails unless the results after some steps are the same, to Claims::rank_tolerance. Skips if there is no
/// launcher. `setting` describes the case.
void expect_same_on_ranks(const Trial& trial, toml::table case_document, int steps, double tolerance,
                          const std::string& setting);

} // namespace diphase::conformance
