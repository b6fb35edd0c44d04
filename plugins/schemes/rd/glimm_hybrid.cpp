#include "glimm_hybrid.hpp"

#include <diphase/capabilities/mixes_interfaces.hpp>

namespace diphase {
namespace {

/// How many nodes further than its own a jump's residuals reach in a step. All of those must be sampled, or they
/// would keep a mean across the shock.
constexpr int reach_of_a_step = 3;

} // namespace

GlimmHybrid::GlimmHybrid(const Options& options, const Context& context)
    : mesh_(context.mesh), model_(context.model), nodes_(mesh_.elements().vertices), choice_(context, nodes_),
      smooth_(options, context), threshold_(options.real("threshold")), sampled_(nodes_.size()),
      start_(nodes_.size(), model_.width()), start_primitive_(nodes_.size(), model_.width()),
      end_(nodes_.size(), model_.width()), end_primitive_(nodes_.size(), model_.width()), cones_(nodes_.size(), 2) {
  if (const auto* mixing = smooth_.find<MixesInterfaces>()) {
    offer<MixesInterfaces>(std::make_shared<MixesInterfaces>(*mixing));
  }
  const Elements& elements = mesh_.elements();
  for (Index node = 0; node < nodes_.owned(); ++node) {
    RandomChoice::Span& span = spans_.emplace_back(RandomChoice::Span{{node, node}, 0.0});
    for (const Index cell : mesh_.connectivity().vertex_cells[node]) {
      const Index other = elements.cell_vertices[cell][elements.cell_vertices[cell][0] == node ? 1 : 0];
      span.neighbours[elements.positions[other][0] > elements.positions[node][0] ? 1 : 0] = other;
      span.length += 0.5 * mesh_.connectivity().volumes[cell];
    }
  }
}

void GlimmHybrid::initialise(const PointFunction& initial_state) {
  smooth_.initialise(initial_state);
  choice_.check_model(unknowns().conserved);
}

std::vector<double> GlimmHybrid::limiter_activity() {
  std::vector<double> activity = smooth_.limiter_activity();
  for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
    activity[cell] = sampled_.contains(mesh_.elements().cell_vertices[cell][0]) ? 1.0 : activity[cell];
  }
  return activity;
}

void GlimmHybrid::detect(Buffer& conserved, Buffer& primitive) {
  copy(unknowns().conserved, conserved);
  nodes_.update_ghosts(conserved);
  model_.to_primitive(conserved, primitive);
  model_.wave_cones(primitive, cones_);
  const double* velocity = cones_[0];
  const double* sound_speed = cones_[1];
  const auto compresses = [&](Index below, Index above) {
    return velocity[below] - velocity[above] > threshold_ * std::max(sound_speed[below], sound_speed[above]);
  };
  for (Index node = 0; node < nodes_.owned(); ++node) {
    if (compresses(spans_[node].neighbours[0], node) || compresses(node, spans_[node].neighbours[1])) {
      sampled_.insert(node);
    }
  }
}

void GlimmHybrid::widen_sampled() {
  for (int layer = 0; layer < reach_of_a_step; ++layer) {
    nodes_.update_ghosts(sampled_);
    for (const Index node : std::vector(sampled_.begin(), sampled_.end())) {
      for (const Index cell : mesh_.connectivity().vertex_cells[node]) {
        for (const Index other : mesh_.elements().cell_vertices[cell]) {
          if (other < nodes_.owned()) {
            sampled_.insert(other);
          }
        }
      }
    }
  }
  nodes_.update_ghosts(sampled_);
}

/// Sources act once, after the step, so that the sampled nodes get them too.
std::vector<double> GlimmHybrid::advance(Interval step, const StageHook& after_stage) {
  sampled_.clear();
  detect(start_, start_primitive_);
  std::vector<double> outflow = smooth_.advance(step, {});
  detect(end_, end_primitive_);
  widen_sampled();

  const Unknowns result = unknowns();
  try {
    ranks::together([&] {
      for (const Index node : sampled_) {
        if (node < nodes_.owned() && std::ranges::count(spans_[node].neighbours, node) == 0) {
          copy_point(start_, node, result.conserved, node);
          choice_.update(start_primitive_, node, spans_[node], step.duration, result.conserved);
        }
      }
    });
    reject_step_if_inadmissible(model_, result);
    if (after_stage) {
      after_stage(StageEnd::of(step), result);
    }
  } catch (...) {
    copy(start_.first(nodes_.owned()), result.conserved);
    throw;
  }
  choice_.next();
  return outflow;
}

} // namespace diphase
