#include "initial_state.hpp"

#include <diphase/mesh.hpp>
#include <diphase/text.hpp>

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <ranges>

namespace diphase {
namespace {

std::vector<int> components_given(const Case::InitialValue& value, const Model& model) {
  const Layout& fields = model.variables().fields;
  std::vector<int> components = fields.components_of(value.field);
  if (components.empty()) {
    auto keys = fields.names();
    keys.emplace_back("where");
    throw InputError(value.where, fmt::format("unknown key '{}' in an initial state. {}", value.field,
                                              suggestion(value.field, keys)));
  }
  if (components.size() != value.components.size()) {
    throw InputError(value.where,
                     fmt::format("'{}' has {} value(s), but takes {} on this {}D mesh. A vector is a list with "
                                 "one value for each axis.",
                                 value.field, value.components.size(), components.size(), model.dimension()));
  }
  return components;
}

} // namespace

InitialState::InitialState(const Case& description, const Model& model)
    : model_(model),
      where_(description.initial.empty() ? Location{description.file.string()} : description.initial[0].where),
      positions_(batch_size, model.dimension()), values_(batch_size, model.variables().fields.width()),
      primitive_(batch_size, model.width()), conserved_(batch_size, model.width()) {
  for (const auto& entry : description.initial) {
    Region region = make_region(entry);
    if (std::ranges::all_of(region.formulas, &Formula::is_number)) {
      Buffer state(1, model.width());
      compute_states(region, positions_.first(1), state);
      region.uniform_state = std::move(state);
    }
    regions_.push_back(std::move(region));
  }
}

InitialState::Region InitialState::make_region(const Case::InitialEntry& entry) const {
  Region region{entry};
  for (const auto& value : entry.values) {
    const std::vector<int> components = components_given(value, model_);
    for (std::size_t k = 0; k < components.size(); ++k) {
      const std::string& name = model_.variables().fields.component_names()[components[k]];
      if (std::ranges::count(region.names, name) > 0) {
        throw InputError(value.where, fmt::format("'{}' is given twice in this state. Remove one.", name));
      }
      region.names.push_back(name);
      region.formulas.push_back(value.components[k]);
      region.places.push_back(value.where);
    }
  }
  return region;
}

void InitialState::compute_states(const Region& region, ConstBatch positions, Batch primitive) {
  const Index count = positions.size();
  const auto refuse = [&](const std::string& field, Index point, const std::string& message) {
    const auto culprit = std::ranges::find(region.names, field);
    const bool varies = !std::ranges::all_of(region.formulas, &Formula::is_number);
    return InputError(
        culprit == region.names.end() ? region.entry.where : region.places[culprit - region.names.begin()],
        fmt::format("impossible initial state{}: {}",
                    varies ? " at " + describe(get_point(positions, point), model_.dimension()) : "", message));
  };

  const Batch values = values_.first(count).components(0, static_cast<int>(region.names.size()));
  for (int k = 0; k < values.width(); ++k) {
    region.formulas[k].evaluate(positions, 0.0, values[k]);
    for (Index point = 0; point < count; ++point) {
      if (!std::isfinite(values[k][point])) {
        throw refuse(region.names[k], point,
                     fmt::format("'{}' is {}. Mend its expression.", region.names[k], values[k][point]));
      }
    }
  }
  try {
    model_.state_from_fields(region.names, values, primitive);
  } catch (const ImpossibleState& error) {
    throw refuse(error.field, error.point, error.what());
  }

  std::vector<Violation> violations;
  model_.to_conserved(primitive, conserved_.first(count));
  model_.find_violations(conserved_.first(count), violations);
  if (!violations.empty()) {
    const Violation& first = violations.front();
    throw refuse("", first.point,
                 describe(first, model_, conserved_, get_point(positions, first.point)) + ". Check its values.");
  }
}

void InitialState::evaluate(ConstBatch positions, Batch primitive) {
  std::vector<Index> open(positions.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<double> applies(positions.size());

  // From the last entry back, so that each is evaluated only where it counts.
  for (const Region& region : std::views::reverse(regions_)) {
    region.entry.condition.value_or(Formula(1.0)).evaluate(positions, 0.0, applies.data());
    const auto covered = std::ranges::stable_partition(open, [&](Index point) { return applies[point] == 0.0; });
    const auto count = static_cast<Index>(covered.size());
    if (!region.uniform_state) {
      for (Index k = 0; k < count; ++k) {
        copy_point(positions, covered[k], positions_, k);
      }
      compute_states(region, positions_.first(count), primitive_.first(count));
    }
    for (Index k = 0; k < count; ++k) {
      if (region.uniform_state) {
        copy_point(*region.uniform_state, 0, primitive, covered[k]);
      } else {
        copy_point(primitive_, k, primitive, covered[k]);
      }
    }
    open.resize(open.size() - covered.size());
  }
  if (!open.empty()) {
    throw InputError(where_, fmt::format("no [[initial]] entry covers {}. Leave out 'where' in the first entry, "
                                         "so that it covers the whole mesh.",
                                         describe(get_point(positions, open.front()), model_.dimension())));
  }
}

} // namespace diphase
