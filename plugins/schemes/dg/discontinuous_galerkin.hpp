// The nodal discontinuous Galerkin scheme of Orlando's thesis, §3.1, with SSP Runge-Kutta. The limiter judges each
// Euler step by itself, and stages are convex combinations of those.
#pragma once

#include "common/nodal/nodal_scheme.hpp"
#include "judged_step.hpp"

#include "common/runge_kutta.hpp"
#include "common/wave_speeds.hpp"

namespace diphase {

[[nodiscard]] bool takes_rusanov_flux(const Options& options, const Model& model);

class DiscontinuousGalerkin final : public NodalScheme {
public:
  DiscontinuousGalerkin(const Options& options, const Context& context);

  [[nodiscard]] int stages() const override { return static_cast<int>(stages_.size()); }
  [[nodiscard]] bool is_conservative() const override { return euler_step_.cascade().conserves(); }
  [[nodiscard]] std::vector<double> limiter_activity() override { return euler_step_.cascade().activity(); }
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;

private:
  /// Turns the Euler step in `next` into the stage's result.
  void combine(const RungeKuttaStage& stage, ConstBatch base, Batch next);

  double cfl_;
  std::span<const RungeKuttaStage> stages_;
  std::shared_ptr<const RiemannFlux> flux_;
  std::shared_ptr<const Limiter> limiter_;
  JudgedStep euler_step_;
  WaveSurvey survey_;

  std::array<Buffer, 2> stage_states_;
  Buffer kept_; ///< U_base, once a stage has moved it.
  Task update_task_;
};

} // namespace diphase
