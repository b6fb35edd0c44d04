#include "implicit_diffusion.hpp"

namespace diphase {

ImplicitDiffusion::Equation::Equation(const char* name, NodalCalculus& calculus, GradientLaw law,
                                      const SolverSettings& settings)
    : term(calculus, std::move(law)), values(calculus.at_nodes(term.given.width())), masses(calculus.at_nodes()),
      changes(calculus.at_nodes(values.width())), preconditioner(calculus),
      solver({name, values.size(), values.width(), true,
              [this](ConstBatch input, Batch output) { apply_helmholtz(masses, term.penalty, input, output); },
              [this](ConstBatch input, Batch output) { preconditioner.apply(input, output); }},
             settings) {}

void ImplicitDiffusion::Equation::relax(double tolerance) {
  if (ranks::any(!(row(masses) > 0.0).all())) {
    throw StepRejected("a stage of diffusion starts without a density or a heat capacity above 0");
  }
  for (int k = 0; k < values.width(); ++k) {
    row(changes, k) = row(masses) * row(values, k);
  }
  const double round_off = 1e-15 * norm_of(changes);
  term.penalty.find_losses(values, term.given, changes);
  preconditioner.update(masses, term.penalty);
  solver.solve(changes, tolerance, round_off);
  add_multiple(-1.0, changes, values);
}

ImplicitDiffusion::ImplicitDiffusion(NodalCalculus& calculus, const FlowVariables& flow,
                                     const Surroundings& surroundings, const SolverSettings& settings)
    : calculus_(calculus), flow_(flow), surroundings_(surroundings), law_(*surroundings.diffusivity()),
      tolerance_(settings.tolerance), momentum_("viscosity", calculus, viscous_law(calculus.dimension()), settings),
      heat_("conduction", calculus, fourier_law(), settings), coefficients_(calculus.at_nodes(2)),
      task_(settings.registry.profile().task("diffusion")) {}

void ImplicitDiffusion::add_gains(double duration, const DiffusionRates& rates, Batch state) const {
  const int dimension = calculus_.dimension();
  add_multiple(duration, rates.gains.view().components(0, dimension), state.components(flow_.momentum, dimension));
  row(state, flow_.energies.front()) += duration * row(rates.gains, dimension);
}

void ImplicitDiffusion::find_rates(Batch start, double weight, DiffusionRates& rates) {
  const auto timing = task_.start();
  const int dimension = calculus_.dimension();
  rates.clear();
  law_.find_coefficients(start, coefficients_[0], coefficients_[1]);
  if (law_.is_viscous()) {
    momentum_.term.penalty.set(coefficients_[0], hold_velocities(surroundings_.holds(), momentum_.term.given));
    add_up_masses(flow_, start, row(momentum_.masses));
    for (int axis = 0; axis < dimension; ++axis) {
      row(momentum_.values, axis) = row(start, flow_.momentum + axis) / row(momentum_.masses);
    }
    if (weight > 0.0) {
      row(momentum_.masses) *= calculus_.volumes() / weight;
      momentum_.relax(tolerance_);
    }
    const auto axes = first_components(dimension);
    momentum_.term.add(momentum_.values, {{axes.begin(), axes.end()}, dimension}, rates);
  }
  if (!law_.conducts()) {
    return;
  }
  heat_.term.penalty.set(coefficients_[1], hold_temperatures(surroundings_.holds(), heat_.term.given));
  if (weight > 0.0) {
    add_gains(weight, rates, start);
  }
  law_.find_temperatures(start, heat_.values[0]);
  if (weight > 0.0) {
    law_.find_heat_capacities(start, heat_.values[0], heat_.masses[0]);
    row(heat_.masses) *= calculus_.volumes() / weight;
    heat_.relax(tolerance_);
  }
  heat_.term.add(heat_.values, {{dimension}}, rates);
}

} // namespace diphase
