// The time loop of the finite-volume schemes. A Sweep does the work of each stage.
#pragma once

#include "judged_stage.hpp"
#include "mean_transfer.hpp"

#include "common/cell_unknowns.hpp"
#include "common/repair.hpp"
#include "common/runge_kutta.hpp"
#include "common/step_count.hpp"

#include <diphase/limiter.hpp>
#include <diphase/scheme.hpp>

namespace diphase {

struct FiniteVolumeMethod {
  std::shared_ptr<const RiemannFlux> flux;
  std::span<const RungeKuttaStage> stages;
  std::function<std::unique_ptr<Sweep>(const SweepParts&)> make_sweep;
  bool counts_steps = false;
  bool updates_temperatures = false;
  bool limits_waves = false; ///< In place of the primitive variables.
};

class FiniteVolume final : public Scheme {
public:
  FiniteVolume(const Options& options, const Context& context, FiniteVolumeMethod method);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] Unknowns unknowns() override { return cell_unknowns(mesh_, state_); }
  [[nodiscard]] int stages() const override { return static_cast<int>(method_.stages.size()); }
  [[nodiscard]] bool is_conservative() const override { return !judged_ || judged_->cascade().conserves(); }
  [[nodiscard]] std::vector<double> limiter_activity() override;
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;
  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override;
  [[nodiscard]] Transfer* transfer() override { return transfer_.get(); }

private:
  [[nodiscard]] std::int64_t steps_taken() const { return step_count_ ? step_count_->value() : 0; }
  [[nodiscard]] StageResult empty_result() const;
  [[nodiscard]] std::shared_ptr<const Reconstruction> make_reconstruction(const Context& context) const;
  /// Repeats the stage, with first order around more cells each time, until its result is admissible or that helps
  /// no more.
  StageResult advance_admissibly(const Stage& stage);

  const Mesh& mesh_;
  const Model& model_;
  double cfl_;
  FiniteVolumeMethod method_;
  std::span<const std::shared_ptr<const Boundary>> boundaries_;
  double time_ = 0.0;

  std::shared_ptr<const Limiter> limiter_;
  std::unique_ptr<JudgedStage> judged_; ///< Null if the limiter has a reconstruction.
  std::shared_ptr<const Reconstruction> reconstruction_;

  const Grid* grid_;
  SweepTasks tasks_;
  std::unique_ptr<Sweep> sweep_;

  Buffer& state_;
  std::array<Buffer, 2> stage_states_;
  IndexSet first_order_;
  std::int64_t& first_order_cells_;
  Repair repair_;
  std::unique_ptr<StepCount> step_count_;
  std::unique_ptr<MeanTransfer> transfer_;
};

} // namespace diphase
