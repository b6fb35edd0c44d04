// diphase check
#include "commands.hpp"
#include "workflows/run.hpp"

namespace diphase::app {

Status check(const Arguments& arguments) {
  const Run job(read_case(arguments.case_file, arguments.overrides));
  print_result(to_toml(job.description()));
  return Status::success;
}

} // namespace diphase::app
