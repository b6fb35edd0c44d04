// Keeps a model's prescribed variables at their given values.
#pragma once

#include <diphase/capabilities/prescribed_variables.hpp>
#include <diphase/scheme.hpp>

namespace diphase {

/// All ranks make its calls together.
class Prescription {
public:
  Prescription(const Model& model, const Unknowns& unknowns);

  void apply(const Unknowns& unknowns, double time);

  /// Shortens a step until the scheme would also allow it with the later values.
  [[nodiscard]] double safe_step(Scheme& scheme, Interval step);

private:
  const PrescribedVariables& given_;
  int first_;
  Buffer positions_;
  Buffer values_;
  std::optional<double> time_; ///< Of the values.
};

} // namespace diphase
