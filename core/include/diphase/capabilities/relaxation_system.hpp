// For a model that is the limit of a larger one, whose waves are easier to follow. A scheme may take each stage
// with the larger one, and then relax the result: see common/stepping/relaxed_scheme.hpp.
#pragma once

#include <diphase/model.hpp>

#include <string_view>

namespace diphase {

class RelaxationSystem {
public:
  static constexpr std::string_view name = "relaxation-system";
  virtual ~RelaxationSystem() = default;

  /// Its states start with those of the model that offers it. The components that follow are no part of a
  /// checkpoint. They mean nothing in a primitive state, which is that of the relaxed conserved one.
  [[nodiscard]] virtual const Model& model() const = 0;

  // These take conserved states of the larger model, and write nothing past the last point.

  /// Fills in the further components, from the leading ones.
  virtual void extend(Batch conserved) const = 0;
  /// Brings the leading components to the equilibrium, and keeps the model's totals. The others are then stale.
  virtual void relax(Batch conserved) const = 0;
};

} // namespace diphase
