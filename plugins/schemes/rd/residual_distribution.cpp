#include "residual_distribution.hpp"

#include <diphase/capabilities/mixes_interfaces.hpp>
#include <diphase/memory_gauge.hpp>

#include "dual_steps.hpp"
#include "neighbours.hpp"

#include "common/stepping/sampling.hpp"

namespace diphase {
namespace {

/// How far Galerkin's and Rusanov's updates differ at a jump of 1 that lies over three cells, over the Courant
/// number.
constexpr double response_by_cfl = 0.08;

/// A limiter that shares out residuals takes the blended level, and there is none above it.
double top_level(const Options& options, const GroupContext& context) {
  const auto& names = ResidualDistribution::level_names;
  const auto chosen = static_cast<double>(std::ranges::find(names, options.text("top_level")) - names.begin());
  return std::min(chosen, context.limiter != nullptr ? level::blended : level::galerkin);
}

/// Such a limiter also brings its own stabilisation.
GroupContext group_context(const Options& options, const Scheme::Context& context, const Limiter& limiter) {
  const auto* own = limiter.find<ResidualLimiter>();
  const RiemannFlux* riemann = is_upwind(options) ? context.model.find<HllcFlux>() : nullptr;
  const bool has_steps = has_dual_steps(context.mesh);
  if (has_steps && riemann == nullptr) {
    throw InputError(std::string("it cannot pass the steps of this duct. ") + ResidualDistribution::mixing_advice);
  }
  return {.mesh = context.mesh,
          .model = context.model,
          .form = options.text("energy") == "internal" ? context.model.find<InternalEnergyForm>() : nullptr,
          .stabilisation = own != nullptr ? 0.0 : options.real("stabilisation") / context.mesh.dimension(),
          .limiter = own,
          .riemann = riemann,
          .has_steps = has_steps};
}

/// About the middle of each owned node's dual cell. On a boundary it lies inside, and so off an axis of symmetry.
std::vector<Point> dual_centres(const Mesh& mesh, const Assembly& assembly) {
  std::vector<Point> centres(mesh.elements().positions.begin(),
                             mesh.elements().positions.begin() + mesh.elements().vertices.owned());
  for (Index node = 0; node < std::ssize(centres); ++node) {
    Point moment = Point::zero();
    for (const Index cell : mesh.connectivity().vertex_cells[node]) {
      moment += assembly.corner_volume(cell, corner_of(mesh, cell, node)) *
                (mesh.connectivity().centres[cell] - centres[node]);
    }
    centres[node] += 0.5 * assembly.inverse_volumes()[node] * moment;
  }
  return centres;
}

const Mesh& suitable_mesh(const Scheme::Context& context) {
  const Mesh& mesh = context.mesh;
  if (mesh.is_adaptive()) {
    throw InputError("its solution is continuous, and a hanging vertex of an adaptive mesh would tear it. Use a "
                     "fixed mesh, or finite volumes or DG.");
  }
  constexpr double bytes_of_cell = 1000;
  ranks::together([&] { require_memory(bytes_of_cell * mesh.cell_count(), "it"); });
  return mesh;
}

} // namespace

bool is_upwind(const Options& options) {
  return options.text("dissipation") == "upwind" &&
         std::ranges::count(options.plugin("limiter").plugin->offers, ResidualLimiter::name) == 0;
}

ResidualDistribution::Upwinding::Upwinding(const Context& context)
    : neighbours(edge_neighbours(context.mesh)), edges(context, neighbours),
      fronts(context.mesh, context.model, neighbours), step_cells(cells_at_steps(context.mesh)) {}

const double* ResidualDistribution::Upwinding::galerkin_shares(const NodalState& state) {
  double* shares = fronts.galerkin_shares(state);
  for (const Index cell : step_cells) {
    shares[cell] = 0.0;
  }
  return shares;
}

ResidualDistribution::ResidualDistribution(const Options& options, const Context& context)
    : mesh_(suitable_mesh(context)), model_(context.model), nodes_(mesh_.elements().vertices),
      cfl_(options.real("cfl")), limiter_(options.plugin("limiter").create<Limiter>({model_})),
      group_context_(group_context(options, context, *limiter_)), assembly_(group_context_),
      node_update_(group_context_, assembly_), boundaries_(context, group_context_.riemann), survey_(model_),
      upwinding_(group_context_.riemann != nullptr ? std::make_unique<Upwinding>(context) : nullptr),
      dual_centres_(dual_centres(mesh_, assembly_)),
      cascade_(context, *limiter_, {"rd_level", "blended_cells", true, top_level(options, group_context_)},
               [&] {
                 node_neighbours_ = vertex_neighbours(mesh_);
                 return PointGraph{mesh_,
                                   mesh_.elements().positions,
                                   mesh_.elements().cell_vertices,
                                   mesh_.connectivity().vertex_cells,
                                   node_neighbours_,
                                   !upwinding_};
               },
               {mesh_, mesh_.elements().cell_vertices, nodes_.size(), response_by_cfl * cfl_}),
      point_filter_(model_, nodes_, mesh_.elements().cell_vertices),
      state_(context.registry.add_state("conserved", nodes_, model_.width())), base_(state_.size(), state_.width()),
      next_(state_.size(), state_.width()), start_(model_, group_context_.form, mesh_),
      predicted_(model_, group_context_.form, mesh_), scratch_(batch_size, model_.width()),
      repair_(model_, context.registry), states_task_(context.registry.profile().task("nodal states")),
      residuals_task_(context.registry.profile().task("residuals")),
      update_task_(context.registry.profile().task("update")) {
  if (!upwinding_) {
    offer<MixesInterfaces>(std::make_shared<MixesInterfaces>(MixesInterfaces{mixing_advice}));
  }
}

Unknowns ResidualDistribution::unknowns_in(Buffer& state) const {
  return {state.first(nodes_.owned()), [this](Index node) { return dual_centres_[node]; },
          [this](Index node) { return 1.0 / assembly_.inverse_volumes()[node]; }};
}

/// A node takes the mean of the states just inside each of its cells. That is its own value where the state
/// is smooth, and leaves a jump that runs through the node where it is.
void ResidualDistribution::initialise(const PointFunction& initial_state) {
  const Connectivity& connectivity = mesh_.connectivity();
  const bool seeks_interfaces = upwinding_ && has_two_phases(model_);
  const auto beside_node = [&](Index node, std::vector<Sample>& samples) {
    for (const Index cell : connectivity.vertex_cells[node]) {
      const Point position = just_inside(mesh_.elements().positions[node], connectivity.centres[cell]);
      samples.push_back(
          {connectivity.in_original(cell, position), assembly_.corner_volume(cell, corner_of(mesh_, cell, node))});
    }
    for (const Index cell : seeks_interfaces ? connectivity.vertex_cells[node] : std::span<const Index>{}) {
      samples.push_back(
          {connectivity.in_original(cell, 0.5 * (mesh_.elements().positions[node] + connectivity.centres[cell])),
           0.0});
    }
  };
  sample_initial_state(model_, initial_state, beside_node, unknowns().conserved,
                       seeks_interfaces ? std::bind_front(weigh_at_interfaces, std::cref(model_)) : Reweighing{});
  node_update_.axis().stop_radial_flow(state_);
}

double ResidualDistribution::time_step(double /*time*/) {
  return cfl_ * ranks::min(survey_.crossing_time(unknowns().conserved, assembly_.inverse_lengths()));
}

/// Both stages of (16) take the whole time step.
std::vector<double> ResidualDistribution::advance(Interval step, const StageHook& after_stage) {
  const double end = step.start + step.duration;
  const double* inverse_volumes = assembly_.inverse_volumes();
  const auto timing = states_task_.start();
  start_.update(state_, nullptr, step.duration);
  assembly_.begin_step();
  cascade_.begin(state_, upwinding_ ? upwinding_->galerkin_shares(start_) : nullptr);

  copy(state_, base_);
  std::vector<double> outflow = boundaries_.apply(step.start, step.duration, start_, inverse_volumes, base_);
  solve_stage(start_, nullptr, step.duration);
  if (after_stage) {
    after_stage({step, 0.5, end}, unknowns_in(next_));
  }

  predicted_.update(next_, &start_, step.duration);
  for (int variable = 0; variable < base_.width(); ++variable) {
    transform<Pack, Pack>(
        base_.view().components(variable, 1), [](const Pack& a, const Pack& b) { return 0.5 * (a + b); },
        state_.view().components(variable, 1), next_.view().components(variable, 1));
  }
  const std::vector<double> more = boundaries_.apply(end, step.duration / 2, predicted_, inverse_volumes, base_);
  solve_stage(predicted_, &start_, step.duration);
  if (after_stage) {
    after_stage({{end, step.duration / 2}, 1.0, end}, unknowns_in(next_));
  }

  std::swap(state_, next_);
  if (!model_.variables().guesses.empty()) {
    std::vector<Violation> none;
    model_.settle(unknowns().conserved, none);
  }
  std::ranges::transform(outflow, more, outflow.begin(),
                         [](double first, double second) { return first / 2 + second; });
  return outflow;
}

Candidate ResidualDistribution::recompute(const IndexSet& cells, const double* levels) {
  const auto finding = residuals_task_.start();
  assembly_.find_residuals({*stage_state_, stage_start_, levels, upwinding_ ? &upwinding_->edges : nullptr}, cells);
  const auto updating = update_task_.start();
  const IndexSet& changed = node_update_.update(cells, {base_, next_, step_});
  find_violations(changed);
  return {next_, changed, violations_};
}

Candidate ResidualDistribution::filter(const IndexSet& cells, const double* levels, Filter& filter,
                                       double* weights) {
  return point_filter_.apply({*this, next_, step_}, cells, levels, filter, std::span(weights, mesh_.cell_count()));
}

void ResidualDistribution::solve_stage(const NodalState& state, const NodalState* start, double step) {
  stage_state_ = &state;
  stage_start_ = start;
  step_ = step;
  node_update_.axis().stop_radial_flow(base_);
  if (upwinding_) {
    upwinding_->edges.begin_stage(state);
  }
  std::vector<Violation>& remaining = cascade_.solve(*this, nodes_.owned());
  repair_(state_, next_, remaining);
  reject_step_if_any(remaining, model_, next_, [&](Index node) { return mesh_.elements().positions[node]; });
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

void ResidualDistribution::cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) {
  constexpr Index cells_in_batch = batch_size / max_corners;
  const Adjacency& cell_vertices = mesh_.elements().cell_vertices;
  nodes_.update_ghosts(state_);
  Buffer values(batch_size, means.width());
  for (Index first = 0; first < means.size(); first += cells_in_batch) {
    const auto some = cells.subspan(first, std::min(cells_in_batch, means.size() - first));
    Index count = 0;
    for (const Index cell : some) {
      for (const Index node : cell_vertices[cell]) {
        copy_point(state_, node, scratch_, count++);
      }
    }
    function(scratch_.first(count), values.first(count));
    for (int component = 0; component < means.width(); ++component) {
      const double* at_corners = values[component];
      for (Index k = 0; k < std::ssize(some); at_corners += cell_vertices[some[k++]].size()) {
        // As an offset from the first corner, so that a uniform field stays exact.
        double offset = 0.0;
        for (int corner = 1; corner < std::ssize(cell_vertices[some[k]]); ++corner) {
          offset += assembly_.corner_volume(some[k], corner) * (at_corners[corner] - at_corners[0]);
        }
        means[component][first + k] = at_corners[0] + offset / mesh_.body_volume(some[k]);
      }
    }
  }
}

} // namespace diphase
