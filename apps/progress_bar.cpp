#include "progress_bar.hpp"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace diphase::app {
namespace {

constexpr const char* wipe_line = "\r\033[K";

std::string duration_text(double seconds) {
  const long whole = std::lround(std::min(seconds, 1e9));
  if (whole >= 3600) {
    return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
  }
  return whole >= 60 ? fmt::format("{} min {:02} s", whole / 60, whole % 60) : fmt::format("{} s", whole);
}

} // namespace

ProgressBar::ProgressBar()
    : is_terminal_(isatty(STDERR_FILENO) != 0 && spdlog::get_level() == spdlog::level::info) {}

ProgressBar::~ProgressBar() {
  if (is_drawn_) {
    std::fputs(wipe_line, stderr);
  }
}

void ProgressBar::show(double share, double seconds_left) {
  const std::string status = fmt::format("{:3.0f} %, {} left", 100 * share, duration_text(seconds_left));
  if (is_terminal_) {
    constexpr int width = 40;
    const auto filled = static_cast<std::size_t>(width * share);
    fmt::print(stderr, "{}[{:<{}}] {}\r", wipe_line, std::string(filled, '#'), width, status);
    is_drawn_ = share < 1.0;
    if (!is_drawn_) {
      std::fputs(wipe_line, stderr);
    }
  } else if (Clock::now() - last_line_ > std::chrono::seconds(10)) {
    spdlog::info("{}", status);
    last_line_ = Clock::now();
  }
}

} // namespace diphase::app
