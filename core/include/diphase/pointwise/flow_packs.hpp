// Packs of the quantities that FlowVariables points to.
#pragma once

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

/// The sum of the masses of a pack of states, or of changes of state.
inline Pack total_mass(const FlowVariables& flow, ConstBatch states, Index first) {
  Pack total(0.0);
  for (const int mass : flow.masses) {
    total += load(states[mass] + first);
  }
  return total;
}

inline Pack normal_velocity(const FlowVariables& flow, ConstBatch primitive, ConstBatch normals, Index first) {
  Pack speed(0.0);
  for (int axis = 0; axis < normals.width(); ++axis) {
    speed += load(primitive[flow.velocity + axis] + first) * load(normals[axis] + first);
  }
  return speed;
}

} // namespace diphase
