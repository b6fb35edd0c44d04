// Loading one shared library.
#pragma once

#include <diphase/plugin.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace diphase {

/// The plugins of a library, each of which keeps it loaded. Throws InputError if the file is not one that
/// this build can use.
[[nodiscard]] std::vector<std::shared_ptr<const Plugin>> load_library(const std::filesystem::path& file);

struct LibraryContents {
  std::vector<std::pair<Kind, std::string>> names;
  std::string problem; ///< Why the library cannot be used, or empty.
};

/// Loads a library in a child process, so that one which crashes or hangs does no harm.
[[nodiscard]] LibraryContents probe_library(const std::filesystem::path& file);

} // namespace diphase
