// Incompressible flow by TR-BDF2, with a projection in each stage: Orlando's thesis, §3.3.
//
// The thesis has one pressure for a whole stage, which lags. Here the pressure has the weights of the other terms,
// so it is of second order at the end of the step.
#pragma once

#include "convection.hpp"
#include "pressure_projection.hpp"

#include "common/nodal/nodal_divergence.hpp"
#include "common/nodal/nodal_scheme.hpp"

#include <diphase/capabilities/constant_density.hpp>

namespace diphase {

class Projection final : public NodalScheme {
public:
  Projection(const Options& options, const Context& context);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] bool includes(const Source& source) const override { return surroundings_.includes(source); }
  [[nodiscard]] bool needs_initial_state() const override { return true; }
  void join(std::span<const Piece> pieces, ConstBatch rows) override;
  [[nodiscard]] int stages() const override { return 2; }
  [[nodiscard]] bool is_conservative() const override { return false; }
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;

private:
  [[nodiscard]] Batch velocity() { return primitive_.view().components(flow_.velocity, model.dimension()); }
  [[nodiscard]] Batch pressure() { return primitive_.view().components(flow_.pressure, 1); }

  /// Takes that of the state to its own degree.
  void lower_pressure();
  void move_to(double time);
  /// Of `primitive_`, with the carrier that is set.
  void find_accelerations(Batch accelerations);
  [[nodiscard]] double outlet_pressure(Index site) const;
  /// A change of the pressure is zero at outlets.
  void find_pressure_gradient(ConstBatch values, bool is_change);
  /// Takes `primitive_` from a guess to the state that is `start_` plus `weight` times its own acceleration.
  void predict(double weight);
  void project(Interval stage, double weight, std::span<double> outflow);
  void apply_momentum(ConstBatch changes, Batch results);
  void add_momentum_outflow(double duration, std::span<double> outflow);

  Options options_;
  SolverSettings settings_;
  const ConstantDensity& flow_;
  NodalCalculus calculus_;
  Surroundings surroundings_;
  Convection convection_;
  NodalDivergence stress_; ///< With the kinematic viscosity.
  PressureProjection pressure_solver_;
  Buffer& trend_; ///< The velocity's rate of change over the last step.

  Buffer primitive_;
  Buffer initial_pressures_; ///< On the boundary.
  Buffer viscosity_;
  Buffer first_velocity_;
  Buffer start_;
  Buffer carrier_;
  Buffer changes_;
  Buffer losses_;
  Buffer masses_;
  Buffer potential_;
  Buffer gradient_;
  Traces traces_;
  Buffer next_;

  HelmholtzPreconditioner preconditioner_;
  KrylovSolver solver_;
};

} // namespace diphase
