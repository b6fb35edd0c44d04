#include "supervision.hpp"

#include "progress_bar.hpp"

#include <spdlog/spdlog.h>

#include <csignal>

namespace diphase::app {
namespace {

volatile std::sig_atomic_t interrupted = 0;

} // namespace

void supervise(const std::filesystem::path& folder, bool restart,
               const std::function<void(const RunControl&)>& work) {
  // A run then stops after its present step, with a checkpoint.
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int /*number*/) { interrupted = 1; });
  }
  ProgressBar bar;
  work({.folder = folder,
        .restart = restart,
        .show_progress = [&](double share, double seconds_left) { bar.show(share, seconds_left); },
        .is_interrupted = [] { return interrupted != 0; }});
  spdlog::info("the results are in {}", folder.string());
}

} // namespace diphase::app
