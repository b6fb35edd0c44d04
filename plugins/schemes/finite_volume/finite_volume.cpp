#include "finite_volume.hpp"

#include "common/sampling.hpp"

#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {

namespace {

const Grid* usable_grid(const Mesh& mesh, const Limiter& limiter) {
  const Grid* grid = mesh.grid();
  return grid != nullptr && limiter.require<Reconstruction>().on_grid(*grid, 1) != nullptr ? grid : nullptr;
}

} // namespace

FiniteVolume::FiniteVolume(const Options& options, const Context& context, FiniteVolumeMethod method)
    : mesh_(context.mesh), model_(context.model), cfl_(options.real("cfl")), method_(std::move(method)),
      boundaries_(context.boundaries), limiter_(options.plugin("limiter").create<Limiter>({model_})),
      grid_(usable_grid(mesh_, *limiter_)),
      sweep_(method_.make_sweep(
          {mesh_, grid_, model_, context.boundaries, limiter_->require<Reconstruction>(), *method_.flux})),
      state_(context.registry.add_state("conserved", sweep_->cells(), model_.width())),
      stage_states_{Buffer(state_.size(), state_.width()), Buffer(state_.size(), state_.width())},
      first_order_(state_.size()), first_order_cells_(context.registry.fallback_counter("first_order_cells")),
      repair_(model_, context.registry) {}

void FiniteVolume::initialise(const PointFunction& initial_state) {
  const auto gauss_points = [&](Index cell, std::vector<Sample>& samples) {
    for (const QuadraturePoint& point : Quadrature(mesh_.cell_geometry(cell))) {
      // In a box the weights are equal, but for their round-off.
      samples.push_back({point.position, mesh_.grid() != nullptr ? 1.0 : point.weight});
    }
  };
  sample_initial_state(model_, initial_state, gauss_points, unknowns().conserved);
}

/// How far one stage differs from that without a limiter, relative to its own size.
std::vector<double> FiniteVolume::limiter_activity() {
  const auto unlimited = linear_reconstruction(Probes::none, {});
  const auto free_sweep = method_.make_sweep({mesh_, grid_, model_, boundaries_, *unlimited, *method_.flux});
  const double step = time_step();
  std::vector<double> unused(boundaries_.size() * model_.width());
  first_order_.clear();
  ranks::together(
      [&] { sweep_->advance({state_, state_, stage_states_[0], 1.0, time_, step, first_order_}, unused); });
  ranks::together(
      [&] { free_sweep->advance({state_, state_, stage_states_[1], 1.0, time_, step, first_order_}, unused); });

  std::vector<double> activity(mesh_.cell_count(), 0.0);
  for (int variable = 0; variable < model_.width(); ++variable) {
    const auto change = [&](Index cell) {
      return std::abs(stage_states_[0][variable][cell] - state_[variable][cell]);
    };
    // Changes far below the largest are not worth showing, and may be round-off.
    double floor = 0.0;
    for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
      floor = std::max({floor, 0.02 * change(cell), 1e-9 * std::abs(state_[variable][cell])});
    }
    floor = std::max(ranks::max(floor), std::numeric_limits<double>::min());
    for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
      const double effect = std::abs(stage_states_[0][variable][cell] - stage_states_[1][variable][cell]);
      activity[cell] = std::max(activity[cell], std::fmin(effect / (change(cell) + floor), 1.0));
    }
  }
  return activity;
}

double FiniteVolume::time_step() { return cfl_ * ranks::min(sweep_->crossing_time(unknowns().conserved)); }

std::vector<double> FiniteVolume::advance(Interval step, const StageHook& after_stage) {
  std::vector<double> outflow(mesh_.boundary_names().size() * model_.width(), 0.0);
  Buffer* current = &state_;
  for (std::size_t number = 0; number < method_.stages.size(); ++number) {
    const double weight = method_.stages[number].weight;
    const double time = step.start + method_.stages[number].time * step.duration;
    Buffer& next = stage_states_[number % 2];
    const std::vector<double> rate =
        advance_admissibly({state_, *current, next, weight, time, step.duration, first_order_});
    std::ranges::transform(outflow, rate, outflow.begin(),
                           [&](double so_far, double more) { return weight * (so_far + step.duration * more); });
    if (after_stage) {
      double persistence = 1.0;
      for (const RungeKuttaStage& later : method_.stages.subspan(number + 1)) {
        persistence *= later.weight;
      }
      after_stage({time, weight * step.duration}, cell_unknowns(mesh_, next), persistence);
    }
    current = &next;
  }
  std::swap(state_, *current);
  time_ = step.start + step.duration;
  return outflow;
}

std::vector<double> FiniteVolume::advance_admissibly(const Stage& stage) {
  const Ownership& cells = sweep_->cells();
  first_order_.clear();
  while (true) {
    std::vector<double> rate(mesh_.boundary_names().size() * model_.width(), 0.0);
    sweep_->advance(stage, rate);
    std::vector<Violation> violations;
    model_.find_violations(stage.next.slice(0, cells.owned()), violations);
    if (!ranks::any(!violations.empty())) {
      return rate;
    }

    IndexSet failed(cells.size());
    for (const Violation& violation : violations) {
      failed.insert(violation.point);
    }
    cells.update_ghosts(failed);
    const Index before = first_order_.size();
    for (Index cell = 0; cell < cells.owned(); ++cell) {
      if (failed.contains(cell) || sweep_->borders(cell, failed)) {
        first_order_.insert(cell);
      }
    }
    first_order_cells_ += first_order_.size() - before;
    if (!ranks::any(first_order_.size() > before)) {
      repair_(stage.current, stage.next, violations);
      reject_step_if_any(violations, model_, stage.next, [&](Index cell) { return mesh_.cell_centre(cell); });
      return rate;
    }
    cells.update_ghosts(first_order_);
  }
}

void FiniteVolume::cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) {
  evaluate_at(function, state_, cells, means);
}

} // namespace diphase
