#include "finite_volume.hpp"

#include "common/courant_number.hpp"
#include "common/sampling.hpp"
#include "common/two_phase_slopes.hpp"

#include <diphase/pointwise/slope_limiter.hpp>

#include <numbers>

namespace diphase {

namespace {

const Grid* usable_grid(const Mesh& mesh, const Reconstruction& reconstruction, int width) {
  const Grid* grid = mesh.grid();
  return grid != nullptr && reconstruction.on_grid(*grid, width) != nullptr ? grid : nullptr;
}

} // namespace

FiniteVolume::FiniteVolume(const Options& options, const Context& context, FiniteVolumeMethod method)
    : mesh_(context.mesh), model_(context.model), cfl_(courant_number(options)), method_(std::move(method)),
      boundaries_(context.boundaries), limiter_(options.plugin("limiter").create<Limiter>({model_})),
      judged_(limiter_->offers(Reconstruction::name) ? nullptr
                                                     : std::make_unique<JudgedStage>(context, *limiter_, cfl_)),
      reconstruction_(make_reconstruction(context)), grid_(usable_grid(mesh_, *reconstruction_, model_.width())),
      tasks_(context.registry.profile()),
      sweep_(
          method_.make_sweep({mesh_, grid_, model_, context.boundaries, *reconstruction_, *method_.flux, tasks_})),
      state_(context.registry.add_state("conserved", sweep_->cells(), model_.width())),
      stage_states_{Buffer(state_.size(), state_.width()), Buffer(state_.size(), state_.width())},
      first_order_(state_.size()), first_order_cells_(context.registry.fallback_counter("first_order_cells")),
      repair_(model_, context.registry),
      step_count_(method_.counts_steps ? std::make_unique<StepCount>(context.registry) : nullptr),
      transfer_(mesh_.is_adaptive() ? std::make_unique<MeanTransfer>(context, state_) : nullptr) {}

/// Only plain slopes get other variables than the model's own, since any other limiter may ask the model about
/// them.
std::shared_ptr<const Reconstruction> FiniteVolume::make_reconstruction(const Context& context) const {
  std::shared_ptr<const Reconstruction> result(limiter_, judged_ ? &judged_->reconstruction()
                                                                 : &limiter_->require<Reconstruction>());
  const FlowVariables* flow = two_phase_flow(model_);
  if (flow == nullptr || method_.limits_waves) {
    return result;
  }
  if (has_boiling_ripples(context) && (judged_ || result->is_linear())) {
    result = with_isothermal_masses(result, MassScaling(model_));
  }
  return with_velocity_flattening(result, *flow);
}

void FiniteVolume::initialise(const PointFunction& initial_state) {
  const Grid* grid = mesh_.grid();
  const auto gauss_points = [&](Index cell, std::vector<Sample>& samples) {
    if (grid == nullptr) {
      for (const QuadraturePoint& point : Quadrature(mesh_.cell_geometry(cell))) {
        samples.push_back({point.position, point.weight});
      }
      return;
    }
    // The same rule, but with weights that are equal to the bit, and far quicker.
    const GridPoint place = grid->block.point_at(cell);
    for (const GridPoint& corner : std::span(cube_corners).first(1U << grid->dimension)) {
      const auto within = [&](int axis) { return 0.5 + (corner[axis] - 0.5) * std::numbers::inv_sqrt3; };
      samples.push_back({grid->position(place, {within(0), within(1), within(2)}), 1.0});
    }
  };
  sample_initial_state(model_, initial_state, gauss_points, unknowns().conserved);
}

StageResult FiniteVolume::empty_result() const {
  return {std::vector(boundaries_.size() * model_.width(), 0.0), {}};
}

/// How far one stage differs from that without a limiter, relative to its own size.
std::vector<double> FiniteVolume::limiter_activity() {
  if (judged_) {
    return judged_->cascade().activity();
  }
  const auto unlimited = linear_reconstruction(Probes::none, {});
  const auto free_sweep =
      method_.make_sweep({mesh_, grid_, model_, boundaries_, *unlimited, *method_.flux, tasks_});
  const double step = time_step(time_);
  StageResult unused = empty_result();
  first_order_.clear();
  ranks::together([&] {
    sweep_->advance({state_, state_, stage_states_[0], 1.0, time_, step, steps_taken(), first_order_}, unused);
  });
  ranks::together([&] {
    free_sweep->advance({state_, state_, stage_states_[1], 1.0, time_, step, steps_taken(), first_order_}, unused);
  });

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

double FiniteVolume::time_step(double /*time*/) {
  return cfl_ * ranks::min(sweep_->crossing_time(unknowns().conserved));
}

std::vector<double> FiniteVolume::advance(Interval step, const StageHook& after_stage) {
  std::vector<double> outflow(mesh_.boundary_names().size() * model_.width(), 0.0);
  const std::int64_t taken = steps_taken();
  if (judged_) {
    judged_->begin_step(state_);
  }
  Buffer* current = &state_;
  for (std::size_t number = 0; number < method_.stages.size(); ++number) {
    const double weight = method_.stages[number].weight;
    const double time = step.start + method_.stages[number].time * step.duration;
    Buffer& next = stage_states_[number % 2];
    // The root of Sirianni et al.'s (20) is the temperature at which a phase has its new energy.
    const bool settles = method_.updates_temperatures || number + 1 == method_.stages.size();
    const Stage stage{state_, *current, next, weight, time, step.duration, taken, first_order_, settles};
    auto [rate, violations] = judged_ ? judged_->solve(*sweep_, stage) : advance_admissibly(stage);
    repair_(stage.current, next, violations);
    reject_step_if_any(violations, model_, next, [&](Index cell) { return mesh_.cell_centre(cell); });
    std::ranges::transform(outflow, rate, outflow.begin(),
                           [&](double so_far, double more) { return weight * (so_far + step.duration * more); });
    if (after_stage) {
      after_stage(end_of_stage(method_.stages, number, step), cell_unknowns(mesh_, next));
    }
    current = &next;
  }
  std::swap(state_, *current);
  time_ = step.start + step.duration;
  if (step_count_) {
    step_count_->advance();
  }
  return outflow;
}

StageResult FiniteVolume::advance_admissibly(const Stage& stage) {
  const Ownership& cells = sweep_->cells();
  first_order_.clear();
  while (true) {
    StageResult result = empty_result();
    sweep_->advance(stage, result);
    std::vector<Violation>& violations = result.violations;
    const auto timing = tasks_.checks.start();
    if (!ranks::any(!violations.empty())) {
      return result;
    }
    std::ranges::sort(violations, {}, &Violation::point);

    IndexSet failed(cells.size());
    for (const Violation& violation : violations) {
      failed.insert(violation.point);
    }
    cells.update_ghosts(failed);
    const Index before = first_order_.size();
    for (const Index cell : failed) {
      if (cell < cells.owned()) {
        first_order_.insert(cell);
      }
      sweep_->add_neighbours(cell, first_order_);
    }
    first_order_cells_ += first_order_.size() - before;
    if (!ranks::any(first_order_.size() > before)) {
      return result;
    }
    cells.update_ghosts(first_order_);
  }
}

void FiniteVolume::cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) {
  evaluate_at(function, state_, cells, means);
}

} // namespace diphase
