#include "comparison.hpp"

#include <diphase/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace diphase {
namespace {

/// Below this share of its natural scale, the range of a field is taken for round-off.
constexpr double round_off = 1e-9;

const Layout& fields_of(const Simulation& simulation) { return simulation.model().variables().fields; }

Summary::Difference compare_pair(const Mesh& mesh, Simulation& a, Simulation& b,
                                 const std::vector<std::string>& deciding_fields) {
  std::vector<int> deciding;
  for (const std::string& field : deciding_fields) {
    std::ranges::copy(fields_of(a).components_of(field), std::back_inserter(deciding));
  }
  const Buffer reference = a.field_means();
  const Buffer scales = a.field_scales();
  const Buffer other = b.field_means();

  Summary::Difference difference{a.name(), b.name(), {}};
  for (int component = 0; component < reference.width(); ++component) {
    const std::string& name = fields_of(a).component_names()[component];
    for (const int match : fields_of(b).components_of(name)) {
      difference.fields.push_back({name,
                                   difference_norms(mesh, reference[component], other[match], scales[component]),
                                   std::ranges::count(deciding, component) > 0});
    }
  }
  return difference;
}

} // namespace

Norms difference_norms(const Mesh& mesh, const double* reference, const double* other,
                       const double* natural_scale) {
  Norms sums{0.0, 0.0, 0.0};
  double volume = 0.0;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double scale = 0.0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    const double weight = mesh.cell_volume(cell);
    const double difference = std::abs(other[cell] - reference[cell]);
    sums.l1 += weight * difference;
    sums.l2 += weight * difference * difference;
    sums.linf = std::max(sums.linf, difference);
    volume += weight;
    lowest = std::min(lowest, reference[cell]);
    highest = std::max(highest, reference[cell]);
    scale = std::max(scale, natural_scale[cell]);
  }
  volume = ranks::sum(volume);
  scale = ranks::max(scale);
  const double range = ranks::max(highest) - ranks::min(lowest);
  if (range > round_off * scale) {
    scale = range;
  } else if (scale == 0.0) {
    scale = 1.0; // The reference is zero everywhere, as the fraction of an absent phase is.
  }
  return {.l1 = ranks::sum(sums.l1) / volume / scale,
          .l2 = std::sqrt(ranks::sum(sums.l2) / volume) / scale,
          .linf = ranks::max(sums.linf) / scale};
}

std::vector<std::string> compared_fields(const Case::Comparison& comparison, const Simulations& simulations) {
  const auto someone_lacks = [&](const std::string& field) {
    return std::ranges::any_of(
        simulations, [&](const auto& simulation) { return fields_of(*simulation).components_of(field).empty(); });
  };
  auto shared = fields_of(*simulations.front()).names();
  std::erase_if(shared, someone_lacks);
  if (!comparison.fields) {
    auto proposed = simulations.front()->model().variables().compared;
    std::erase_if(proposed, someone_lacks);
    return proposed.empty() ? shared : proposed;
  }
  if (const auto field = std::ranges::find_if(*comparison.fields, someone_lacks);
      field != comparison.fields->end()) {
    throw InputError(comparison.fields_where,
                     fmt::format("there is no field '{}' to compare. {}", *field, suggestion(*field, shared)));
  }
  return *comparison.fields;
}

std::vector<Summary::Difference> compare(const Mesh& mesh, const Simulations& simulations,
                                         const std::vector<std::string>& deciding_fields) {
  std::vector<Summary::Difference> differences;
  const auto is_level = [&](const auto& simulation) { return simulation->time() == simulations.front()->time(); };
  if (std::ranges::all_of(simulations, is_level)) {
    for (std::size_t a = 0; a < simulations.size(); ++a) {
      for (std::size_t b = a + 1; b < simulations.size(); ++b) {
        differences.push_back(compare_pair(mesh, *simulations[a], *simulations[b], deciding_fields));
      }
    }
  }
  return differences;
}

Summary::Verdict Summary::verdict() const {
  if (differences.empty()) {
    return Verdict::none;
  }
  for (const Difference& difference : differences) {
    for (const FieldDifference& field : difference.fields) {
      if (field.decides && !(field.norms.l1 <= tolerance)) {
        return Verdict::disagree;
      }
    }
  }
  return Verdict::agree;
}

} // namespace diphase
