// The fields in which a limiter looks for oscillations.
#pragma once

#include <diphase/options.hpp>
#include <diphase/variables.hpp>

namespace diphase {

[[nodiscard]] Option watched_fields_option();

/// The components of the model's fields that this option names, or else the model itself. Throws InputError.
[[nodiscard]] std::vector<int> watched_components(const Options& options, const Variables& variables);

} // namespace diphase
