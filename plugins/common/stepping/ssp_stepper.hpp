// Takes a step of an SSP Runge-Kutta method, from a scheme's forward Euler step. See runge_kutta.hpp for the form.
#pragma once

#include "common/stepping/runge_kutta.hpp"

namespace diphase {

/// It asks for next = base + weight (current + dt L(current) - base). Its states have all of the scheme's points.
struct EulerStage {
  ConstBatch base;
  Batch current; ///< Its ghosts are stale.
  Batch next;    ///< Neither of the others.
  double weight;
  Interval interval;
  bool is_last;

  /// Whether it is the first stage from this base.
  [[nodiscard]] bool starts_from_base() const { return base[0] == current[0]; }
};

/// What a scheme supplies. All ranks make its calls together.
class EulerStages {
public:
  virtual ~EulerStages() = default;

  /// Leaves an admissible result, or throws StepRejected. Returns the rate at which each variable leaves through
  /// each boundary, as Scheme::advance orders them.
  virtual std::vector<double> take(const EulerStage& stage) = 0;
  [[nodiscard]] virtual Unknowns unknowns_of(Buffer& states) const = 0;
};

class SspStepper {
public:
  /// Who takes the weighted mean of a stage.
  enum class Mean : std::uint8_t {
    stepper, ///< The scheme then only sees plain Euler steps, with the weight 1 and `current` for a base.
    scheme   ///< That saves a pass over memory. It is granted only if all stages share one base and one length.
  };

  /// `state` is the scheme's, which each step replaces.
  SspStepper(std::span<const RungeKuttaStage> stages, Mean mean, Buffer& state, const Scheme::Context& context);

  [[nodiscard]] int stage_count() const { return static_cast<int>(stages_.size()); }
  /// The length of an Euler step over that of the whole step.
  [[nodiscard]] double euler_share() const { return stages_.front().share; }
  /// Two states, which are free between steps.
  [[nodiscard]] std::array<Buffer, 2>& scratch() { return stage_states_; }

  /// As Scheme::advance.
  std::vector<double> advance(EulerStages& scheme, Interval step, const StageHook& after_stage);

private:
  void take_mean(const RungeKuttaStage& stage, ConstBatch base, Batch next);

  const Model& model_;
  std::span<const RungeKuttaStage> stages_;
  bool scheme_takes_mean_;
  Buffer& state_;
  std::array<Buffer, 2> stage_states_;
  Buffer moved_base_;
  Task task_;
};

} // namespace diphase
