// diphase check
#include "commands.hpp"

#include <diphase/driver/run.hpp>

#include <fmt/core.h>

namespace diphase::app {

Status check(const Arguments& arguments) {
  const Run job(read_case(arguments.case_file, arguments.overrides));
  fmt::print("{}", to_toml(job.description()));
  return Status::success;
}

} // namespace diphase::app
