// diphase run
#include "commands.hpp"
#include "progress_bar.hpp"

#include <diphase/driver/run.hpp>

#include <spdlog/spdlog.h>

#include <csignal>

namespace diphase::app {
namespace {

volatile std::sig_atomic_t interrupted = 0;

/// The run stops after its present step, with a checkpoint.
void catch_interruptions() {
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int /*number*/) { interrupted = 1; });
  }
}

} // namespace

Status run(const Arguments& arguments) {
  Run job(read_case(arguments.case_file, arguments.overrides));
  const std::filesystem::path folder =
      arguments.output_folder.empty() ? "results" / arguments.case_file.stem() : arguments.output_folder;

  const Summary summary = [&] {
    ProgressBar bar;
    catch_interruptions();
    return job.execute({.folder = folder,
                        .restart = arguments.restart,
                        .show_progress = [&](double share, double seconds_left) { bar.show(share, seconds_left); },
                        .is_interrupted = [] { return interrupted != 0; }});
  }();
  spdlog::info("the results are in {}", folder.string());
  print_result(to_table(summary));
  if (summary.failure) {
    throw RunError(*summary.failure);
  }
  return summary.verdict() == Summary::Verdict::disagree ? Status::check_failed : Status::success;
}

} // namespace diphase::app
