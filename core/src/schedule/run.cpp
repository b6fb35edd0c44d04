#include "../case/shipped_data.hpp"
#include "../compare/comparison.hpp"
#include "result_folder.hpp"

#include <diphase/driver/run.hpp>

#include <spdlog/spdlog.h>

#include <algorithm>

namespace diphase {
namespace {

/// How long one scheme runs before another gets its turn, and progress is reported.
constexpr double turn_seconds = 0.1;

/// The time of the output with this number, counted from 0.
double output_time(const Case& description, std::int64_t number) {
  const double end = description.time.end;
  const double every = description.output.every.value_or(end);
  const double time = every * static_cast<double>(number);
  // Round-off must not leave a sliver of a step between the last multiple and the end.
  return time < end - 1e-9 * std::min(every, end) ? time : end;
}

} // namespace

Run::Run(Case description)
    : case_(std::move(description)), mesh_source_(case_.mesh.create<MeshSource>({})),
      mesh_(mesh_source_->make_mesh()) {
  if (ranks::count() > 1) {
    throw InputError("meshes cannot be split over ranks yet. Run this without mpirun.");
  }
  for (const auto& entry : case_.schemes) {
    simulations_.push_back(std::make_unique<Simulation>(case_, entry, mesh_));
  }
  case_.compare.fields = compared_fields(case_.compare, simulations_);
  if (!case_.output.formats) {
    case_.output.formats = default_formats(mesh_.dimension(), *case_.catalogue);
  }
  for (const Choice& format : *case_.output.formats) {
    outputs_.push_back(format.create<Output>({mesh_}));
  }
}

bool Run::is_finished(const Simulation& simulation) const {
  return simulation.time() >= case_.time.end ||
         (case_.time.max_steps && simulation.steps() >= *case_.time.max_steps);
}

Summary Run::execute(const std::filesystem::path& folder, const ProgressListener& listener) {
  prepare_result_folder(folder, case_);
  spdlog::info("{}: {} cells, to t = {:g} s", case_.title, mesh_.cell_count(), case_.time.end);

  std::vector<Simulation*> running;
  std::ranges::transform(simulations_, std::back_inserter(running), &std::unique_ptr<Simulation>::get);
  std::optional<std::string> failure;
  for (std::int64_t number = 0; !running.empty(); ++number) {
    try {
      advance_all(output_time(case_, number), listener);
    } catch (const RunError& error) {
      failure = error.what();
    }
    const auto is_over = [&](const Simulation* simulation) { return failure || is_finished(*simulation); };
    for (Simulation* simulation : running) {
      write_outputs(*simulation, folder, is_over(simulation));
    }
    std::erase_if(running, is_over);
  }

  Summary summary = summarise();
  if (failure) {
    summary.failure = failure;
    summary.differences.clear();
  }
  write_file(folder / "summary.json", [&](std::ostream& stream) { stream << to_json(summary); });
  return summary;
}

void Run::advance_all(double until, const ProgressListener& listener) {
  const auto has_work = [&](const Simulation& simulation) {
    return simulation.time() < until && !is_finished(simulation);
  };
  while (true) {
    // The one furthest behind goes next, so that the cost of each is known early.
    Simulation& next = **std::ranges::min_element(simulations_, {}, [&](const auto& simulation) {
      return std::pair(!has_work(*simulation), simulation->time());
    });
    if (!has_work(next)) {
      return;
    }
    const double turn_end = next.solve_seconds() + turn_seconds;
    while (has_work(next) && next.solve_seconds() < turn_end) {
      next.step(until);
    }
    report_progress(listener);
  }
}

void Run::report_progress(const ProgressListener& listener) const {
  double spent = 0.0;
  double expected = 0.0;
  for (const auto& simulation : simulations_) {
    double share = simulation->time() / case_.time.end;
    if (case_.time.max_steps) {
      share =
          std::max(share, static_cast<double>(simulation->steps()) / static_cast<double>(*case_.time.max_steps));
    }
    if (!(share > 0.0)) {
      return;
    }
    spent += simulation->solve_seconds();
    expected += simulation->solve_seconds() / share;
  }
  if (listener) {
    listener(spent / expected, expected - spent);
  }
}

void Run::write_outputs(Simulation& simulation, const std::filesystem::path& folder, bool is_last) {
  if (outputs_.empty()) {
    return;
  }
  const Buffer means = simulation.field_means();
  const std::filesystem::path scheme_folder = folder / simulation.name();
  create_folder(scheme_folder);
  for (const auto& output : outputs_) {
    output->write({.scheme = simulation.name(),
                   .folder = scheme_folder,
                   .time = simulation.time(),
                   .is_last = is_last,
                   .fields = simulation.model().variables().fields,
                   .means = means,
                   .registry = simulation.registry()});
  }
}

Summary Run::summarise() const {
  Summary summary;
  summary.title = case_.title;
  summary.tolerance = case_.compare.tolerance;
  const double cells = ranks::sum(mesh_.cell_count());
  for (const auto& simulation : simulations_) {
    const double cell_stages = cells * static_cast<double>(simulation->steps()) * simulation->stages();
    summary.schemes.push_back(
        {.name = simulation->name(),
         .cells = static_cast<std::int64_t>(cells),
         .steps = simulation->steps(),
         .time = simulation->time(),
         .solve_seconds = simulation->solve_seconds(),
         .ns_per_cell_stage = cell_stages > 0 ? 1e9 * simulation->solve_seconds() / cell_stages : 0.0,
         .conservation = simulation->conservation_errors(),
         .fallbacks = simulation->registry().fallbacks()});
  }
  summary.differences = compare(mesh_, simulations_, compared_fields(case_.compare, simulations_));
  return summary;
}

} // namespace diphase
