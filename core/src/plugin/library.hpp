// Loading one shared library.
#pragma once

#include <diphase/plugin.hpp>

#include <filesystem>
#include <memory>
#include <vector>

namespace diphase {

/// The plugins of a library, each of which keeps it loaded. Throws InputError if the file is not one that
/// this build can use.
[[nodiscard]] std::vector<std::shared_ptr<const Plugin>> load_library(const std::filesystem::path& file);

} // namespace diphase
