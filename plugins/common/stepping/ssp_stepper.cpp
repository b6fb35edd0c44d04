#include "common/stepping/ssp_stepper.hpp"

#include <diphase/simd/pack.hpp>

namespace diphase {

SspStepper::SspStepper(std::span<const RungeKuttaStage> stages, Mean mean, Buffer& state,
                       const Scheme::Context& context)
    : model_(context.model), stages_(stages), scheme_takes_mean_(mean == Mean::scheme), state_(state),
      stage_states_{Buffer(state.size(), state.width()), Buffer(state.size(), state.width())},
      task_(context.registry.profile().task("update")) {
  for (const RungeKuttaStage& stage : stages) {
    scheme_takes_mean_ = scheme_takes_mean_ && stage.share == 1.0 && stage.kept == 0.0;
    if (stage.kept > 0.0) {
      moved_base_ = Buffer(state.size(), state.width());
    }
  }
}

/// `next` holds the owned points of the Euler step.
[[gnu::flatten]] void SspStepper::take_mean(const RungeKuttaStage& stage, ConstBatch base, Batch next) {
  const auto timing = task_.start();
  // Warm starts stay those of the Euler step.
  for (int variable = 0; variable < next.width(); ++variable) {
    const double* from = variable < model_.equation_count() ? base[variable] : next[variable];
    double* to = next[variable];
    for (Index i = 0; i < next.size(); i += lanes) {
      const Pack start = load(from + i);
      const Pack change = load(to + i) - start;
      if (stage.kept > 0.0) {
        store(moved_base_[variable] + i, start + stage.kept * change);
      }
      store(to + i, start + stage.weight * change);
    }
  }
}

std::vector<double> SspStepper::advance(EulerStages& scheme, Interval step, const StageHook& after_stage) {
  // The outflow is one more variable of the method.
  std::vector<double> outflow;
  std::vector<double> base_outflow;
  const Buffer* base = &state_;
  Buffer* current = &state_;
  for (std::size_t number = 0; number < stages_.size(); ++number) {
    const RungeKuttaStage& stage = stages_[number];
    const StageEnd end = end_of_stage(stages_, number, step);
    const Interval interval{end.sources.start, stage.share * step.duration};
    const bool is_last = number + 1 == stages_.size();
    Buffer& next = stage_states_[number % 2];
    const std::vector<double> rates = scheme.take({scheme_takes_mean_ ? *base : *current, *current, next,
                                                   scheme_takes_mean_ ? stage.weight : 1.0, interval, is_last});
    const Unknowns result = scheme.unknowns_of(next);
    if (!scheme_takes_mean_ && stage.weight < 1.0) {
      take_mean(stage, *base, result.conserved);
      base = stage.kept > 0.0 ? &moved_base_ : base;
      if (is_last) {
        // The admissible set of a real fluid is not quite convex.
        const auto timing = task_.start();
        reject_step_if_inadmissible(model_, result);
      }
    }
    outflow.resize(rates.size());
    base_outflow.resize(rates.size());
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const double change = outflow[k] + interval.duration * rates[k] - base_outflow[k];
      outflow[k] = base_outflow[k] + stage.weight * change;
      base_outflow[k] += stage.kept * change;
    }
    if (after_stage) {
      after_stage(end, result);
    }
    current = &next;
  }
  std::swap(state_, *current);
  return outflow;
}

} // namespace diphase
