#include "convergence_files.hpp"
#include "richardson.hpp"

#include <diphase/result_folder.hpp>

#include <fmt/core.h>

namespace diphase {
namespace {

/// What the levels left of one scheme.
struct Levels {
  std::vector<Summary::SchemeResult> results;
  std::vector<Buffer> on_coarsest; ///< Only if it has no reference.
};

std::vector<int> studied_components(const Case& description, const Layout& fields) {
  std::vector<int> components;
  for (const std::string& name : description.compare.fields.value_or(fields.names())) {
    std::ranges::copy(fields.components_of(name), std::back_inserter(components));
  }
  return components;
}

/// The compared fields that the reference has, or else all that it has.
std::vector<Convergence::FieldStudy> measured_studies(const Levels& levels, const std::vector<std::string>& wanted,
                                                      int dimension) {
  std::vector<Convergence::FieldStudy> studies;
  const auto& first = levels.results.front().errors;
  for (std::size_t field = 0; field < first.size(); ++field) {
    Convergence::FieldStudy& study =
        studies.emplace_back(Convergence::FieldStudy{first[field].field, {}, {NAN}, NAN});
    for (std::size_t level = 0; level < levels.results.size(); ++level) {
      study.errors.push_back(levels.results[level].errors.at(field).norms.l1);
      if (level > 0) {
        const double growth =
            static_cast<double>(levels.results[level].cells) / static_cast<double>(levels.results[level - 1].cells);
        study.orders.push_back(dimension * std::log(study.errors[level - 1] / study.errors[level]) /
                               std::log(growth));
      }
    }
  }
  const auto is_unwanted = [&](const auto& study) { return std::ranges::count(wanted, study.field) == 0; };
  if (!std::ranges::all_of(studies, is_unwanted)) {
    std::erase_if(studies, is_unwanted);
  }
  return studies;
}

Convergence::SchemeStudy study_scheme(const Run& coarsest, Simulation& simulation, const Levels& levels) {
  Convergence::SchemeStudy study{simulation.name(), levels.results.front().reference};
  for (const auto& result : levels.results) {
    study.levels.push_back({result.cells, result.solve_seconds});
  }
  const Layout& fields = simulation.model().variables().fields;
  const Buffer scales = simulation.field_scales();
  std::vector<std::string> names;
  for (const int component : studied_components(coarsest.description(), fields)) {
    names.push_back(fields.component_names()[component]);
    std::vector<const double*> solutions;
    solutions.reserve(levels.on_coarsest.size());
    for (const Buffer& solution : levels.on_coarsest) {
      solutions.push_back(solution[component]);
    }
    if (!solutions.empty()) {
      study.fields.push_back(extrapolate(names.back(), simulation.mesh(), solutions, scales[component]));
    }
  }
  if (levels.on_coarsest.empty()) {
    study.fields = measured_studies(levels, names, coarsest.mesh().dimension());
  }
  return study;
}

} // namespace

Convergence study_convergence(const Case& description, int levels, const RunControl& control) {
  if (description.time.max_steps) {
    throw InputError(Location{description.file.string()},
                     "the levels must reach one time. Remove 'time.max_steps'.");
  }
  Run coarsest(description);
  const auto& simulations = coarsest.simulations();
  for (std::size_t scheme = 0; scheme < simulations.size() && levels < 3; ++scheme) {
    if (!coarsest.has_reference(scheme)) {
      throw InputError("the case has no exact solution, and Richardson's extrapolation needs --levels 3 or more.");
    }
  }
  (void)resized(description, 0.5).mesh.create<MeshSource>({}); // A mesh that cannot be refined says so now.
  ResultFolder folder(control.folder);
  folder.reserve({"convergence.json", "convergence.html"});

  std::vector<Levels> found(simulations.size());
  for (int level = 0; level < levels; ++level) {
    const auto finer = level > 0 ? std::make_unique<Run>(resized(description, std::exp2(-level))) : nullptr;
    Run& run = finer ? *finer : coarsest;
    RunControl level_control = control;
    level_control.folder /= fmt::format("level-{}", level);
    const Summary summary = run.execute(level_control);
    if (summary.failure) {
      throw RunError(fmt::format("at level {}: {}", level, *summary.failure));
    }
    for (std::size_t scheme = 0; scheme < found.size(); ++scheme) {
      found[scheme].results.push_back(summary.schemes[scheme]);
      if (!coarsest.has_reference(scheme)) {
        found[scheme].on_coarsest.push_back(restrict_to(simulations[scheme]->mesh(),
                                                        run.simulations()[scheme]->mesh(),
                                                        run.simulations()[scheme]->field_means()));
      }
    }
  }

  Convergence study{description.title};
  for (std::size_t scheme = 0; scheme < found.size(); ++scheme) {
    study.schemes.push_back(study_scheme(coarsest, *simulations[scheme], found[scheme]));
  }
  folder.write("convergence.json", [&](std::ostream& stream) { stream << convergence_json(study); });
  folder.write("convergence.html", [&](std::ostream& stream) { stream << convergence_page(study); });
  return study;
}

} // namespace diphase
