#include "../case/compatibility.hpp"
#include "../case/initial_state.hpp"

#include <diphase/driver/simulation.hpp>
#include <diphase/text.hpp>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <chrono>
#include <cmath>

namespace diphase {
namespace {

constexpr int max_halvings = 10;

std::vector<std::shared_ptr<const Boundary>> create_boundaries(const Case& description, const Mesh& mesh,
                                                               const Model& model) {
  const std::string fallback = "default";
  std::vector<std::string> keys = mesh.boundary_names();
  keys.push_back(fallback);
  std::map<std::string, std::shared_ptr<const Boundary>> given;
  for (const auto& [name, choice] : description.boundaries) {
    if (std::ranges::count(keys, name) == 0) {
      throw InputError(choice.where,
                       fmt::format("the mesh has no boundary '{}'. {}", name, suggestion(name, keys)));
    }
    given[name] = choice.create<Boundary>({model});
  }

  std::vector<std::shared_ptr<const Boundary>> boundaries;
  std::vector<std::string> missing;
  for (const std::string& name : mesh.boundary_names()) {
    boundaries.push_back(given[given.contains(name) ? name : fallback]);
    if (!boundaries.back()) {
      missing.push_back(name);
    }
  }
  if (!missing.empty()) {
    throw InputError(description.boundaries_where,
                     fmt::format("no boundary condition for {}. Under [boundaries], give each one, or give "
                                 "'default' for the rest. 'diphase plugins' lists the conditions.",
                                 quoted_list(missing)));
  }
  return boundaries;
}

} // namespace

Simulation::Simulation(const Case& description, const Case::SchemeEntry& entry, const Mesh& mesh)
    : name_(entry.name), mesh_(mesh), halved_steps_(registry_.fallback_counter("halved_steps")) {
  check_compatibility(description, entry);
  for (const auto& [name, eos] : description.phases) {
    phases_.push_back({name, eos.create<Eos>({})});
  }
  model_ = description.model_of(entry).create<Model>({mesh.dimension(), phases_});
  InitialState initial_state(description, *model_);
  boundaries_ = create_boundaries(description, mesh, *model_);
  for (const Choice& source : description.sources_of(entry)) {
    sources_.push_back(source.create<Source>({*model_, phases_}));
  }
  splitting_ = description.time.splitting.create<Splitting>({});
  scheme_ = entry.scheme.create<Scheme>({mesh, *model_, boundaries_, registry_});

  scheme_->initialise([&](ConstBatch positions, Batch primitive) { initial_state.evaluate(positions, primitive); });
  initial_totals_ = integrate_totals();
  outflow_.assign(model_->width(), 0.0);
}

void Simulation::step(double until) {
  const auto start = std::chrono::steady_clock::now();
  double duration = std::min(scheme_->time_step(), until - time_);
  for (int halvings = 0;; ++halvings) {
    if (!(time_ + duration > time_)) {
      throw RunError(fmt::format("scheme '{}' failed at t = {:.6g} s, in step {}: its time step fell to {:.3g} s. "
                                 "Look for a near-vacuum in the last good state.",
                                 name_, time_, steps_ + 1, duration));
    }
    try {
      attempt({time_, duration});
      break;
    } catch (const StepRejected& rejection) {
      if (halvings == max_halvings) {
        throw RunError(fmt::format("scheme '{}' failed at t = {:.6g} s, in step {}: {}. Neither first order nor a "
                                   "time step {} times shorter helps. Look at that place in the last good state.",
                                   name_, time_, steps_ + 1, rejection.what(), 1 << max_halvings));
      }
      spdlog::debug("{}: halving the step at t = {:.6g} s, since {}", name_, time_, rejection.what());
      ++halved_steps_;
      duration /= 2;
    }
  }
  time_ = duration == until - time_ ? until : time_ + duration;
  ++steps_;
  solve_seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void Simulation::attempt(Interval interval) {
  if (sources_.empty()) {
    transport(interval); // It leaves the state alone if it fails, so nothing needs saving.
    return;
  }
  registry_.save_state();
  const auto outflow = outflow_;
  try {
    splitting_->advance(*this, interval);
  } catch (const StepRejected&) {
    registry_.restore_state();
    outflow_ = outflow;
    throw;
  }
}

void Simulation::transport(Interval interval) { advance_scheme(interval, {}); }

void Simulation::apply_sources(Interval interval) { apply_sources(interval, scheme_->unknowns()); }

void Simulation::transport_with_sources(Interval interval) {
  advance_scheme(interval, [&](Interval stage, const Unknowns& unknowns) { apply_sources(stage, unknowns); });
}

void Simulation::advance_scheme(Interval interval, const StageHook& after_stage) {
  const std::vector<double> outflow = scheme_->advance(interval, after_stage);
  std::ranges::transform(outflow_, outflow, outflow_.begin(), std::plus{});
}

void Simulation::apply_sources(Interval interval, const Unknowns& unknowns) {
  std::vector<Violation> violations;
  for_each_batch(unknowns.conserved.size(), [&](Index first, Index count) {
    const Batch states = unknowns.conserved.slice(first, count);
    for (const auto& source : sources_) {
      source->apply(interval, states);
      model_->find_violations(states, violations);
      if (!violations.empty()) {
        const Violation& violation = violations.front();
        throw StepRejected("after a source, " +
                           describe(violation, *model_, states, unknowns.position(first + violation.point)));
      }
    }
  });
}

Buffer Simulation::means_of(void (Model::*quantity)(ConstBatch, Batch) const) {
  Buffer means(mesh_.cell_count(), model_->variables().fields.width());
  Buffer primitive(batch_size, model_->width());
  scheme_->cell_means(
      [&](ConstBatch conserved, Batch values) {
        model_->to_primitive(conserved, primitive.first(conserved.size()));
        ((*model_).*quantity)(primitive.first(conserved.size()), values);
      },
      means);
  return means;
}

Buffer Simulation::field_means() { return means_of(&Model::fields); }
Buffer Simulation::field_scales() { return means_of(&Model::field_scales); }

std::vector<Simulation::Integral> Simulation::integrate_totals() {
  Buffer means(mesh_.cell_count(), model_->width());
  scheme_->cell_means(copy, means);
  std::vector<Integral> integrals;
  for (const Total& total : model_->variables().totals) {
    // Extended precision, so that the sum's own round-off stays below that of the scheme.
    long double value = 0.0;
    long double magnitude = 0.0;
    for (Index cell = 0; cell < means.size(); ++cell) {
      const long double volume = mesh_.cell_volume(cell);
      for (const int component : total.components) {
        value += volume * means[component][cell];
        magnitude += volume * std::abs(means[component][cell]);
      }
    }
    integrals.push_back({ranks::sum(static_cast<double>(value)), ranks::sum(static_cast<double>(magnitude))});
  }
  return integrals;
}

std::map<std::string, double> Simulation::conservation_errors() {
  const std::vector<Integral> present = integrate_totals();
  std::map<std::string, double> errors;
  for (std::size_t k = 0; k < present.size(); ++k) {
    const Total& total = model_->variables().totals[k];
    long double outflow = 0.0;
    for (const int component : total.components) {
      outflow += outflow_[component];
    }
    const double change = present[k].value - initial_totals_[k].value + ranks::sum(static_cast<double>(outflow));
    const double scale = std::max(initial_totals_[k].magnitude, present[k].magnitude);
    errors[total.name] = scale > 0.0 ? std::abs(change) / scale : 0.0;
  }
  return errors;
}

} // namespace diphase
