// The parts of a model that each have a velocity and a pressure: the whole mixture, or each phase by itself.
#pragma once

#include <diphase/capabilities/acoustic_split.hpp>
#include <diphase/model.hpp>

namespace diphase {

/// It is empty if the model does not say.
inline std::vector<FlowVariables> fluids_of(const Model& model) {
  if (const auto* flow = model.find<FlowVariables>()) {
    return {*flow};
  }
  const auto* split = model.find<AcousticSplit>();
  return split != nullptr ? split->fluids : std::vector<FlowVariables>{};
}

/// For a plugin that takes any of them.
inline Need need_of_fluids() { return {Kind::model, FlowVariables::name, {AcousticSplit::name}}; }

/// The sum of some components at one point.
inline double sum_at(std::span<const int> components, ConstBatch states, Index point) {
  double sum = 0.0;
  for (const int component : components) {
    sum += states[component][point];
  }
  return sum;
}

} // namespace diphase
