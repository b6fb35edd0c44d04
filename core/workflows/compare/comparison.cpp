#include "comparison.hpp"

#include "fronts.hpp"
#include "sdk/mesh/overlap.hpp"

#include <diphase/capabilities/adaptation.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace diphase {
namespace {

const Layout& fields_of(const Simulation& simulation) { return simulation.model().variables().fields; }

/// The share of its natural scale below which the range of a field is only the reference scheme's own error, as
/// that of the pressure at a contact is. It is a hundredth of the liveliest field's share. But a liquid's scale
/// dwarfs its pressure, so it is at most the share that the whole of any scalar has.
double quiet_share(const Layout& fields, const std::map<int, Norms>& deciding) {
  double liveliest = 0.0;
  double least_whole = HUGE_VAL;
  for (const auto& [component, norms] : deciding) {
    if (norms.natural_scale > 0.0) {
      liveliest = std::max(liveliest, norms.range / norms.natural_scale);
      // A field that passes through zero has no size of its own.
      if (!fields.quantity_of(component).is_vector && norms.range < norms.magnitude) {
        least_whole = std::min(least_whole, norms.magnitude / norms.natural_scale);
      }
    }
  }
  return std::min(0.01 * liveliest, least_whole);
}

/// What the verdict measures a field against. Mostly that is its range. A cross-flow in a plane wave has none to
/// speak of, so a component takes the widest range of its vector.
double yardstick(const Layout& fields, const std::map<int, Norms>& deciding, int component) {
  const Norms& own = deciding.at(component);
  double size = std::max(own.divisor(), quiet_share(fields, deciding) * own.natural_scale);
  for (const auto& [other, norms] : deciding) {
    if (&fields.quantity_of(other) == &fields.quantity_of(component)) {
      size = std::max(size, norms.range);
    }
  }
  return size;
}

Summary::Difference compare_pair(const Adaptation* adaptation, Simulation& a, Simulation& b,
                                 const std::vector<std::string>& deciding_fields) {
  const Layout& fields = fields_of(a);
  const auto common =
      adaptation != nullptr
          ? std::optional(adaptation->make_mesh(coarser_of(a.mesh(), b.mesh())).with_geometry(a.mesh().geometry()))
          : std::nullopt;
  const Mesh& mesh = common ? *common : a.mesh();
  const auto on_common_mesh = [&](const Simulation& simulation, Buffer means) {
    return common ? means_on(mesh, simulation.mesh(), means) : std::move(means);
  };
  const Buffer reference = on_common_mesh(a, a.field_means());
  const Buffer scales = on_common_mesh(a, a.field_scales());
  const Buffer other = on_common_mesh(b, b.field_means());
  const auto theirs = [&](int component) {
    return fields_of(b).components_of(fields.component_names()[component]);
  };

  std::map<int, Norms> shared;
  for (int component = 0; component < reference.width(); ++component) {
    for (const int match : theirs(component)) {
      shared[component] = difference_norms(mesh, reference[component], other[match], scales[component]);
    }
  }
  std::map<int, Norms> deciding;
  for (const std::string& field : deciding_fields) {
    for (const int component : fields.components_of(field)) {
      deciding[component] = shared.at(component);
    }
  }

  Summary::Difference difference{a.name(), b.name(), {}};
  for (const auto& [component, norms] : shared) {
    difference.fields.push_back({fields.component_names()[component], norms});
    if (deciding.contains(component)) {
      difference.fields.back().judged = norms.l1 * norms.divisor() / yardstick(fields, deciding, component);
    }
  }
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const FrontFinder finder(mesh, axis);
    for (const auto& [component, norms] : deciding) {
      std::ranges::copy(finder.compare(fields.component_names()[component], reference[component],
                                       other[theirs(component).front()], yardstick(fields, deciding, component)),
                        std::back_inserter(difference.fronts));
    }
  }
  return difference;
}

} // namespace

std::vector<Summary::Difference> compare(const Adaptation* adaptation, const Simulations& simulations,
                                         const std::vector<std::string>& deciding_fields) {
  std::vector<Summary::Difference> differences;
  const auto is_level = [&](const auto& simulation) { return simulation->time() == simulations.front()->time(); };
  if (std::ranges::all_of(simulations, is_level)) {
    for (std::size_t a = 0; a < simulations.size(); ++a) {
      for (std::size_t b = a + 1; b < simulations.size(); ++b) {
        differences.push_back(compare_pair(adaptation, *simulations[a], *simulations[b], deciding_fields));
      }
    }
  }
  return differences;
}

} // namespace diphase
