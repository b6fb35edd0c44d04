// Shows on standard error how far a run has come, and the time that is left.
#pragma once

#include <chrono>

namespace diphase::app {

/// A terminal gets a bar that is redrawn in place. A log file gets a line now and then.
class ProgressBar {
public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  /// Wipes the bar.
  ~ProgressBar();

  void show(double share, double seconds_left);

private:
  using Clock = std::chrono::steady_clock;
  bool is_terminal_;
  bool is_drawn_ = false;
  Clock::time_point last_line_ = Clock::now();
};

} // namespace diphase::app
