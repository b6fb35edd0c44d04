// diphase run
#include "commands.hpp"
#include "supervision.hpp"

namespace diphase::app {

Status run(const Arguments& arguments) {
  Run job(read_case(arguments.case_file, arguments.overrides));
  Summary summary;
  supervise(output_folder(arguments, arguments.case_file.stem()), arguments.restart,
            [&](const RunControl& control) { summary = job.execute(control); });
  print_result(to_text(summary));
  if (summary.failure) {
    throw RunError(*summary.failure);
  }
  return summary.verdict() == Summary::Verdict::disagree ? Status::check_failed : Status::success;
}

} // namespace diphase::app
