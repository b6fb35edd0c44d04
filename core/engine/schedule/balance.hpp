// Keeps a state in which sources balance the fluxes, under any explicit scheme.
//
// It measures once how fast each stage of the scheme moves that state, and takes as much out of every later stage.
// The sources then act by how much more they change the present state than that one.
#pragma once

#include <diphase/scheme.hpp>

namespace diphase {

class Balance {
public:
  /// The scheme must be initialised anew afterwards. All ranks construct it together.
  Balance(const Model& model, Scheme& scheme, FieldRegistry& registry, const PointFunction& equilibrium);

  /// The conserved state at the scheme's unknowns.
  [[nodiscard]] ConstBatch state() const { return state_; }

  /// For the result of a stage, counted from 0.
  void remove_drift(std::size_t stage, double step_duration, Batch conserved) const;

private:
  int equations_;
  Buffer state_;
  std::vector<Buffer> drifts_;
};

} // namespace diphase
