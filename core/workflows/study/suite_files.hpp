// The files that sum a suite up.
#pragma once

#include "suite.hpp"

namespace diphase {

[[nodiscard]] std::string suite_json(const std::vector<SuiteEntry>& entries, double coarsening);
[[nodiscard]] std::string suite_junit(const std::vector<SuiteEntry>& entries);
/// It links to the pages that it finds in each case's folder.
[[nodiscard]] std::string suite_page(const std::vector<SuiteEntry>& entries, double coarsening,
                                     const std::filesystem::path& folder);

} // namespace diphase
