#include <diphase/profile.hpp>

#include <algorithm>

namespace diphase {

Task StepProfile::task(const std::string& name) {
  const auto number = static_cast<std::size_t>(std::ranges::find(entries_, name, &Entry::name) - entries_.begin());
  if (number == entries_.size()) {
    entries_.push_back({name});
  }
  return {*this, number};
}

void StepProfile::resume() {
  since_ = std::chrono::steady_clock::now();
  is_timing_ = true;
}

void StepProfile::pause() {
  switch_to(running_);
  is_timing_ = false;
}

void StepProfile::book() {
  const auto now = std::chrono::steady_clock::now();
  entries_[running_].seconds += std::chrono::duration<double>(now - std::exchange(since_, now)).count();
}

} // namespace diphase
