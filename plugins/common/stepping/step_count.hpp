// For a scheme whose steps depend on their number. It is state, so it goes back with a rejected step and into
// checkpoints.
#pragma once

#include <diphase/field_registry.hpp>

namespace diphase {

/// All ranks make its calls together. Rank 0 owns the count, and the others hold a ghost of it.
class StepCount {
public:
  explicit StepCount(FieldRegistry& registry)
      : point_({0}, ranks::mine() == 0 ? 1 : 0, 1), count_(registry.add_state("steps", point_, 1)) {}
  StepCount(const StepCount&) = delete;
  StepCount& operator=(const StepCount&) = delete;

  [[nodiscard]] std::int64_t value() const {
    point_.update_ghosts(count_);
    return static_cast<std::int64_t>(count_[0][0]);
  }
  void advance() { count_[0][0] += 1.0; }

private:
  Ownership point_;
  Buffer& count_;
};

} // namespace diphase
