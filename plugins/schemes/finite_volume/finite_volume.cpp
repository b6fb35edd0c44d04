#include "finite_volume.hpp"

#include "common/sampling.hpp"

namespace diphase {
namespace {

std::unique_ptr<Sweep> make_sweep(const SweepParts& parts) {
  const Grid* grid = parts.mesh.grid();
  return grid != nullptr ? make_grid_sweep(parts, *grid) : make_mesh_sweep(parts);
}

} // namespace

FiniteVolume::FiniteVolume(const Options& options, const Context& context, std::shared_ptr<const RiemannFlux> flux)
    : mesh_(context.mesh), model_(context.model), cfl_(options.real("cfl")),
      stages_(ssp_runge_kutta(static_cast<int>(options.integer("runge_kutta")))),
      limiter_(options.plugin("limiter").create<Limiter>({model_})), flux_(std::move(flux)),
      sweep_(make_sweep({mesh_, model_, context.boundaries, limiter_->require<Reconstruction>(), *flux_})),
      state_(context.registry.add_state("conserved", sweep_->cells(), model_.width())),
      stage_states_{Buffer(state_.size(), state_.width()), Buffer(state_.size(), state_.width())},
      picked_(batch_size, state_.width()), first_order_(state_.size()),
      first_order_cells_(context.registry.fallback_counter("first_order_cells")) {}

Unknowns FiniteVolume::unknowns_in(Buffer& state) const {
  return {state.first(mesh_.cell_count()), [this](Index cell) { return mesh_.cell_centre(cell); },
          [this](Index cell) { return mesh_.cell_volume(cell); }};
}

void FiniteVolume::initialise(const PointFunction& initial_state) {
  const auto gauss_points = [&](Index cell, std::vector<Sample>& samples) {
    for (const QuadraturePoint& point : Quadrature(mesh_.cell_geometry(cell))) {
      // In a box the weights are equal, but for their round-off.
      samples.push_back({point.position, mesh_.grid() != nullptr ? 1.0 : point.weight});
    }
  };
  sample_initial_state(model_, initial_state, gauss_points, unknowns().conserved);
}

double FiniteVolume::time_step() { return cfl_ * ranks::min(sweep_->crossing_time(unknowns().conserved)); }

std::vector<double> FiniteVolume::advance(Interval step, const StageHook& after_stage) {
  std::vector<double> outflow(mesh_.boundary_names().size() * model_.width(), 0.0);
  Buffer* current = &state_;
  for (std::size_t number = 0; number < stages_.size(); ++number) {
    const double weight = stages_[number].weight;
    const double time = step.start + stages_[number].time * step.duration;
    Buffer& next = stage_states_[number % 2];
    const std::vector<double> rate =
        advance_admissibly({state_, *current, next, weight, time, step.duration, first_order_});
    std::ranges::transform(outflow, rate, outflow.begin(),
                           [&](double so_far, double more) { return weight * (so_far + step.duration * more); });
    if (after_stage) {
      double persistence = 1.0;
      for (const RungeKuttaStage& later : stages_.subspan(number + 1)) {
        persistence *= later.weight;
      }
      after_stage({time, weight * step.duration}, unknowns_in(next), persistence);
    }
    current = &next;
  }
  std::swap(state_, *current);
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
      reject_step_if_any(violations, model_, stage.next, [&](Index cell) { return mesh_.cell_centre(cell); });
    }
    cells.update_ghosts(first_order_);
  }
}

void FiniteVolume::cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) {
  for_each_batch(means.size(), [&](Index first, Index count) {
    for (Index k = 0; k < count; ++k) {
      copy_point(state_, cells[first + k], picked_, k);
    }
    function(picked_.first(count), means.slice(first, count));
  });
}

} // namespace diphase
