#include "discontinuous_galerkin.hpp"

#include "common/courant_number.hpp"
#include "common/rusanov.hpp"

namespace diphase {
namespace {

int degree_of(const Options& options) { return static_cast<int>(options.integer("degree")); }

int runge_kutta_order(const Options& options) {
  return options.has("runge_kutta") ? static_cast<int>(options.integer("runge_kutta"))
                                    : std::clamp(degree_of(options) + 1, 2, 4);
}

std::shared_ptr<const RiemannFlux> choose_flux(const Options& options, const Model& model) {
  const auto* hllc = model.find<HllcFlux>();
  if (takes_rusanov_flux(options, model)) {
    return std::make_shared<RusanovFlux>(model);
  }
  if (hllc == nullptr) {
    options.reject("flux", "the model has no HLLC flux. Use 'rusanov'.");
  }
  return {std::shared_ptr<void>(), hllc}; // The model owns it.
}

} // namespace

bool takes_rusanov_flux(const Options& options, const Model& model) {
  return options.has("flux") ? options.text("flux") == "rusanov" : !model.offers(HllcFlux::name);
}

DiscontinuousGalerkin::DiscontinuousGalerkin(const Options& options, const Context& context)
    : NodalScheme(context, degree_of(options)), cfl_(courant_number(options)),
      stages_(ssp_runge_kutta(runge_kutta_order(options))), flux_(choose_flux(options, model)),
      limiter_(options.plugin("limiter").create<Limiter>({model})), euler_step_(space, context, *limiter_, *flux_),
      survey_(model), stage_states_{Buffer(state.size(), state.width()), Buffer(state.size(), state.width())},
      update_task_(context.registry.profile().task("update")) {
  if (std::ranges::any_of(stages_, [](const RungeKuttaStage& stage) { return stage.kept > 0.0; })) {
    kept_ = Buffer(space.points().owned(), state.width());
  }
}

double DiscontinuousGalerkin::time_step(double /*time*/) {
  return cfl_ / stages_.front().share * ranks::min(survey_.crossing_time(unknowns().conserved, inverse_lengths[0]));
}

[[gnu::flatten]] void DiscontinuousGalerkin::combine(const RungeKuttaStage& stage, ConstBatch base, Batch next) {
  const auto timing = update_task_.start();
  // Guesses stay those of the Euler step.
  for (int variable = 0; variable < next.width(); ++variable) {
    const double* from = variable < model.equation_count() ? base[variable] : next[variable];
    double* to = next[variable];
    for (Index i = 0, count = space.points().owned(); i < count; i += lanes) {
      const Pack start = load(from + i);
      const Pack change = load(to + i) - start;
      if (stage.kept > 0.0) {
        store(kept_[variable] + i, start + stage.kept * change);
      }
      store(to + i, start + stage.weight * change);
    }
  }
}

std::vector<double> DiscontinuousGalerkin::advance(Interval step, const StageHook& after_stage) {
  std::vector<double> outflow(space.mesh().boundary_names().size() * model.width(), 0.0);
  std::vector<double> base_outflow = outflow;
  const Buffer* base = &state;
  Buffer* current = &state;
  for (std::size_t number = 0; number < stages_.size(); ++number) {
    const RungeKuttaStage& stage = stages_[number];
    const StageEnd end = end_of_stage(stages_, number, step);
    const double duration = stage.share * step.duration;
    Buffer& next = stage_states_[number % 2];
    const std::vector<double> rates = euler_step_.advance(*current, next, {end.sources.start, duration});
    if (stage.weight < 1.0) {
      combine(stage, *base, next);
      base = stage.kept > 0.0 ? &kept_ : base;
    }
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const double change = outflow[k] + duration * rates[k] - base_outflow[k];
      outflow[k] = base_outflow[k] + stage.weight * change;
      base_outflow[k] += stage.kept * change;
    }
    if (number + 1 == stages_.size()) {
      // The admissible set of a real fluid is not quite convex.
      const auto timing = update_task_.start();
      reject_step_if_inadmissible(model, unknowns_in(next));
    }
    if (after_stage) {
      after_stage(end, unknowns_in(next));
    }
    current = &next;
  }
  std::swap(state, *current);
  return outflow;
}

} // namespace diphase
