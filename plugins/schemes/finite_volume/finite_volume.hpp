// Second-order finite volumes: a limited reconstruction of the primitive variables, a Riemann flux at the
// centre of each face, and SSP Runge-Kutta.
#pragma once

#include "sweep.hpp"

#include "common/runge_kutta.hpp"

#include <diphase/limiter.hpp>
#include <diphase/scheme.hpp>

namespace diphase {

class FiniteVolume final : public Scheme {
public:
  FiniteVolume(const Options& options, const Context& context, std::shared_ptr<const RiemannFlux> flux);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] Unknowns unknowns() override { return unknowns_in(state_); }
  [[nodiscard]] int stages() const override { return static_cast<int>(stages_.size()); }
  [[nodiscard]] double time_step() override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;
  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override;

private:
  [[nodiscard]] Unknowns unknowns_in(Buffer& state) const;

  /// Repeats the stage, with first order around more cells each time, until its result is admissible.
  /// Returns the rate of outflow.
  std::vector<double> advance_admissibly(const Stage& stage);

  const Mesh& mesh_;
  const Model& model_;
  double cfl_;
  std::span<const RungeKuttaStage> stages_;
  std::shared_ptr<const Limiter> limiter_;
  std::shared_ptr<const RiemannFlux> flux_;
  std::unique_ptr<Sweep> sweep_;

  Buffer& state_;
  std::array<Buffer, 2> stage_states_;
  Buffer picked_;
  IndexSet first_order_;
  std::int64_t& first_order_cells_;
};

} // namespace diphase
