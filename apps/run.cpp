// diphase run
#include "commands.hpp"
#include "progress_bar.hpp"

#include <diphase/driver/run.hpp>

#include <spdlog/spdlog.h>

namespace diphase::app {

Status run(const Arguments& arguments) {
  Run job(read_case(arguments.case_file, arguments.overrides));
  const std::filesystem::path folder =
      arguments.output_folder.empty() ? "results" / arguments.case_file.stem() : arguments.output_folder;

  const Summary summary = [&] {
    ProgressBar bar;
    return job.execute(folder, [&](double share, double seconds_left) { bar.show(share, seconds_left); });
  }();
  spdlog::info("the results are in {}", folder.string());
  fmt::print("{}", to_table(summary));
  if (summary.failure) {
    throw RunError(*summary.failure);
  }
  return summary.verdict() == Summary::Verdict::disagree ? Status::check_failed : Status::success;
}

} // namespace diphase::app
