#include "balance.hpp"

namespace diphase {

Balance::Balance(const Model& model, Scheme& scheme, FieldRegistry& registry, const PointFunction& equilibrium)
    : equations_(model.equation_count()) {
  ranks::together([&] { scheme.initialise(equilibrium); });
  state_ = Buffer(scheme.unknowns().conserved.size(), model.width());
  copy(scheme.unknowns().conserved, state_);

  const auto counts = registry.fallbacks();
  const double duration = scheme.time_step(0.0);
  registry.save_state();
  scheme.advance({0.0, duration}, [&](const StageEnd& /*stage*/, const Unknowns& result) {
    Buffer& drift = drifts_.emplace_back(state_.size(), equations_);
    for (int k = 0; k < equations_; ++k) {
      for (Index point = 0; point < state_.size(); ++point) {
        drift[k][point] = (result.conserved[k][point] - state_[k][point]) / duration;
      }
    }
    copy(state_, result.conserved);
  });
  registry.restore_state();
  for (const auto& [name, count] : counts) {
    registry.fallback_counter(name) = count;
  }
}

void Balance::remove_drift(std::size_t stage, double step_duration, Batch conserved) const {
  for (int k = 0; k < equations_; ++k) {
    const double* drift = drifts_.at(stage)[k];
    double* values = conserved[k];
    for (Index point = 0; point < conserved.size(); ++point) {
      values[point] -= step_duration * drift[point];
    }
  }
}

} // namespace diphase
