#include "result_folder.hpp"

#include <diphase/output.hpp>

#include <fmt/core.h>

#include <fstream>

namespace diphase {

void create_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError(Location{folder.string()},
                     fmt::format("cannot create this folder: {}. Choose another with -o.", error.message()));
  }
}

void prepare_result_folder(const std::filesystem::path& folder, const Case& description) {
  const std::string signature = "# Written by diphase: the case as it ran, with every default filled in.";
  const std::filesystem::path case_file = folder / "case.toml";
  if (std::string first_line; std::getline(std::ifstream(case_file), first_line) && first_line != signature) {
    throw InputError(Location{case_file.string()},
                     "the results would replace this file, which diphase did not write. Choose another folder "
                     "with -o.");
  }
  create_folder(folder);
  write_file(case_file, [&](std::ostream& stream) { stream << signature << "\n" << to_toml(description); });
}

} // namespace diphase
