// The declarations of the tables that a case has beside its plugins. The reader and the schema both follow them.
#pragma once

#include <diphase/options.hpp>

namespace diphase {

[[nodiscard]] std::vector<Option> time_options();
[[nodiscard]] std::vector<Option> comparison_options();
/// All but `formats`.
[[nodiscard]] std::vector<Option> output_options();

} // namespace diphase
