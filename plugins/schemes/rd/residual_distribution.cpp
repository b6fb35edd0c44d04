#include "residual_distribution.hpp"

#include "neighbours.hpp"

#include "common/sampling.hpp"

namespace diphase {
namespace {

double top_level(const Options& options) {
  const auto& names = ResidualDistribution::level_names;
  return static_cast<double>(std::ranges::find(names, options.text("top_level")) - names.begin());
}

} // namespace

ResidualDistribution::ResidualDistribution(const Options& options, const Context& context)
    : mesh_(context.mesh), model_(context.model), nodes_(mesh_.elements().vertices), cfl_(options.real("cfl")),
      group_context_{mesh_, model_,
                     options.text("energy") == "internal" ? model_.find<InternalEnergyForm>() : nullptr,
                     options.real("stabilisation") / mesh_.dimension()},
      assembly_(group_context_), node_update_(group_context_, assembly_), boundaries_(context),
      ladder_(mesh_, context.registry, top_level(options)), survey_(model_),
      node_neighbours_(vertex_neighbours(mesh_)), limiter_(options.plugin("limiter").create<Limiter>({model_})),
      judge_(limiter_->require<UpdateCheck>().make_judge({.mesh = mesh_,
                                                          .positions = mesh_.elements().positions,
                                                          .cell_points = mesh_.elements().cell_vertices,
                                                          .point_cells = mesh_.connectivity().vertex_cells,
                                                          .point_neighbours = node_neighbours_})),
      state_(context.registry.add("conserved", FieldRegistry::Role::state, nodes_.size(), model_.width())),
      base_(state_.size(), state_.width()), next_(state_.size(), state_.width()), start_(model_, nodes_.size()),
      predicted_(model_, nodes_.size()), predictor_residuals_(assembly_.make_slots(model_.width() + 1)),
      corrector_residuals_(assembly_.make_slots(model_.width() + 1)), recomputed_(mesh_.elements().cells.size()),
      troubled_(mesh_.elements().cells.size()), scratch_(batch_size, model_.width()) {}

Unknowns ResidualDistribution::unknowns_in(Buffer& state) const {
  return {state.first(nodes_.owned()), [this](Index node) { return mesh_.elements().positions[node]; }};
}

/// A node takes the mean of the states just inside each of its cells. That is its own value where the state
/// is smooth, and leaves a jump that runs through the node where it is.
void ResidualDistribution::initialise(const PointFunction& initial_state) {
  constexpr double nudge = 1e-7;
  const Elements& elements = mesh_.elements();
  const auto& centres = mesh_.connectivity().centres;
  // A periodic ghost is sampled in its original.
  Buffer original_centres(elements.cells.size(), max_dimension);
  for (Index cell = 0; cell < elements.cells.owned(); ++cell) {
    set_point(original_centres, cell, centres[cell]);
  }
  elements.cells.update_ghosts(original_centres);

  const auto beside_node = [&](Index node, std::vector<Sample>& samples) {
    const Point& position = elements.positions[node];
    for (const Index cell : mesh_.connectivity().vertex_cells[node]) {
      const Point shift = get_point(original_centres, cell) - centres[cell];
      samples.push_back({position + nudge * (centres[cell] - position) + shift,
                         assembly_.corner_volume(cell, corner_of(mesh_, cell, node))});
    }
  };
  sample_initial_state(model_, initial_state, beside_node, unknowns().conserved);
}

double ResidualDistribution::time_step() {
  return cfl_ * ranks::min(survey_.crossing_time(unknowns().conserved, assembly_.inverse_lengths()));
}

/// Both stages of (16) take the whole time step.
std::vector<double> ResidualDistribution::advance(Interval step, const StageHook& after_stage) {
  const double end = step.start + step.duration;
  const double* inverse_volumes = assembly_.inverse_volumes();
  nodes_.update_ghosts(state_);
  ladder_.reset();
  judge_->begin_step(state_);

  start_.update(model_, group_context_.form, state_);
  copy(state_, base_);
  std::vector<double> outflow =
      boundaries_.apply(step.start, step.duration, start_.primitive, inverse_volumes, base_);
  solve_stage({start_, nullptr, step.duration, ladder_.levels(), {}}, predictor_residuals_);
  if (after_stage) {
    after_stage(step, unknowns_in(next_));
    nodes_.update_ghosts(next_);
  }

  predicted_.update(model_, group_context_.form, next_);
  for (int variable = 0; variable < base_.width(); ++variable) {
    transform<Pack, Pack>(
        base_.view().components(variable, 1), [](const Pack& a, const Pack& b) { return 0.5 * (a + b); },
        state_.view().components(variable, 1), next_.view().components(variable, 1));
  }
  const std::vector<double> more =
      boundaries_.apply(end, step.duration / 2, predicted_.primitive, inverse_volumes, base_);
  solve_stage({predicted_, &start_, step.duration, ladder_.levels(), predictor_residuals_}, corrector_residuals_);
  if (after_stage) {
    after_stage({end, step.duration / 2}, unknowns_in(next_));
  }

  std::swap(state_, next_);
  std::ranges::transform(outflow, more, outflow.begin(),
                         [](double first, double second) { return first / 2 + second; });
  return outflow;
}

void ResidualDistribution::solve_stage(const ResidualInput& input, Batch residuals) {
  bool saw_violations = false;
  recomputed_.fill();
  do {
    assembly_.find_residuals(input, recomputed_, residuals);
    const IndexSet& changed = node_update_.update(recomputed_, residuals, {base_, next_, input.step});
    find_violations(changed);
    saw_violations = saw_violations || !violations_.empty();
    troubled_.clear();
    judge_->find_troubled({next_, changed, violations_}, troubled_);
  } while (ladder_.descend(troubled_, recomputed_));

  violations_.clear();
  if (saw_violations) {
    model_.find_violations(next_.first(nodes_.owned()), violations_);
  }
  if (!violations_.empty()) {
    const Violation& first = violations_.front();
    throw StepRejected(describe(first, model_, next_, mesh_.elements().positions[first.point]));
  }
}

void ResidualDistribution::find_violations(const IndexSet& nodes) {
  violations_.clear();
  packs_.cover(nodes, nodes_.size());
  for_each_batch(packs_, [&](std::span<const Index> packs) {
    const std::size_t earlier = violations_.size();
    model_.find_violations(collect(next_, packs, scratch_), violations_);
    for (Violation& violation : std::span(violations_).subspan(earlier)) {
      violation.point = packs[violation.point / lanes] + violation.point % lanes;
    }
  });
  std::erase_if(violations_, [&](const Violation& violation) {
    return violation.point >= nodes_.size() || !nodes.contains(violation.point);
  });
}

void ResidualDistribution::cell_means(const PointFunction& function, Batch means) {
  nodes_.update_ghosts(state_);
  Buffer values(state_.size(), means.width());
  for_each_batch(state_.size(), [&](Index first, Index count) {
    function(state_.view().slice(first, count), values.view().slice(first, count));
  });
  for (Index cell = 0; cell < means.size(); ++cell) {
    const auto nodes = mesh_.elements().cell_vertices[cell];
    for (int component = 0; component < means.width(); ++component) {
      // As an offset from the first corner, so that a uniform field stays exact.
      const double first = values[component][nodes.front()];
      double offset = 0.0;
      for (int corner = 1; corner < std::ssize(nodes); ++corner) {
        offset += assembly_.corner_volume(cell, corner) * (values[component][nodes[corner]] - first);
      }
      means[component][cell] = first + offset / mesh_.connectivity().volumes[cell];
    }
  }
}

} // namespace diphase
