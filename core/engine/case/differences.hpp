// Compares two filled-in case files.
#pragma once

#include "engine/loader/catalogue.hpp"

#include <optional>
#include <span>
#include <string>

namespace diphase {

/// Such as "'phases.0.eos.gamma' was 1.4, and is now 1.3". It passes over `free_keys` and all below them,
/// and over options that one of `plugins` has gained since `before` was written.
[[nodiscard]] std::optional<std::string> first_difference(const std::string& before, const std::string& after,
                                                          std::span<const std::string> free_keys,
                                                          const Catalogue::Plugins& plugins);

} // namespace diphase
