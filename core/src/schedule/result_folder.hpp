// Prepares the folder of a run's results.
#pragma once

#include <diphase/driver/case.hpp>

#include <filesystem>

namespace diphase {

/// Throws InputError if it cannot.
void create_folder(const std::filesystem::path& folder);

/// Creates the folder and writes case.toml. Throws InputError if that is
/// not possible, or would replace a case file that diphase did not write.
void prepare_result_folder(const std::filesystem::path& folder, const Case& description);

} // namespace diphase
