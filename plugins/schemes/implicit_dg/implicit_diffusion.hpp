// The rates of viscosity and conduction in an implicit stage: (3.88) to (3.91) of Orlando's thesis.
//
// The thesis takes them after the whole step, which is of first order. Here they act within each stage.
#pragma once

#include "helmholtz_preconditioner.hpp"
#include "krylov_solver.hpp"
#include "surroundings.hpp"

#include "common/nodal/nodal_divergence.hpp"
#include "common/stepping/diffusion_operator.hpp"

#include <diphase/capabilities/flow_variables.hpp>

namespace diphase {

/// All ranks make its calls together.
class ImplicitDiffusion {
public:
  ImplicitDiffusion(NodalCalculus& calculus, const FlowVariables& flow, const Surroundings& surroundings,
                    const SolverSettings& settings);

  /// Finds those of the state that is `start` plus `weight` times them. Unless that is 0, it spoils `start`.
  void find_rates(Batch start, double weight, DiffusionRates& rates);

  void add_gains(double duration, const DiffusionRates& rates, Batch state) const;

private:
  struct Equation {
    Equation(const char* name, NodalCalculus& calculus, GradientLaw law, const SolverSettings& settings);

    /// Adds to the values their change over the stage. `masses` must be set.
    void relax(double tolerance);

    NodalDivergence term;
    Buffer values;
    Buffer masses; ///< Over the weight.
    Buffer changes;
    HelmholtzPreconditioner preconditioner;
    KrylovSolver solver;
  };

  NodalCalculus& calculus_;
  const FlowVariables& flow_;
  const Surroundings& surroundings_;
  const Diffusivity& law_;
  double tolerance_;
  Equation momentum_;
  Equation heat_;
  Buffer coefficients_;
  Task task_;
};

} // namespace diphase
