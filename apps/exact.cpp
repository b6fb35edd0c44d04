// diphase exact
#include "commands.hpp"

#include <spdlog/spdlog.h>

namespace diphase::app {

Status exact(const Arguments& arguments) {
  const std::filesystem::path folder = output_folder(arguments, arguments.case_file.stem());
  Run(read_case(arguments.case_file, arguments.overrides)).write_exact(folder);
  spdlog::info("the exact solution is in {}", (folder / "exact").string());
  return Status::success;
}

} // namespace diphase::app
