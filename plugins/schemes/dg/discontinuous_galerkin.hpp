// The nodal discontinuous Galerkin scheme of Orlando's thesis, §3.1, with SSP Runge-Kutta. The limiter judges each
// Euler step by itself, and stages are convex combinations of those.
#pragma once

#include "common/nodal/nodal_scheme.hpp"
#include "judged_step.hpp"

#include "common/stepping/ssp_stepper.hpp"
#include "common/stepping/wave_speeds.hpp"

namespace diphase {

class DiscontinuousGalerkin final : public NodalScheme, EulerStages {
public:
  DiscontinuousGalerkin(const Options& options, const Context& context, std::shared_ptr<const RiemannFlux> flux);

  [[nodiscard]] int stages() const override { return stepper_.stage_count(); }
  [[nodiscard]] bool is_conservative() const override { return euler_step_.cascade().conserves(); }
  [[nodiscard]] std::vector<double> limiter_activity() override { return euler_step_.cascade().activity(); }
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override {
    return stepper_.advance(*this, step, after_stage);
  }

private:
  std::vector<double> take(const EulerStage& stage) override {
    return euler_step_.advance(stage.current, stage.next, stage.interval);
  }
  [[nodiscard]] Unknowns unknowns_of(Buffer& states) const override { return unknowns_in(states); }

  double cfl_;
  std::shared_ptr<const RiemannFlux> flux_;
  std::shared_ptr<const Limiter> limiter_;
  JudgedStep euler_step_;
  WaveSurvey survey_;
  SspStepper stepper_;
};

} // namespace diphase
