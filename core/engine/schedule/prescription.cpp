#include "prescription.hpp"

#include "unknown_places.hpp"

#include <numbers>

namespace diphase {

Prescription::Prescription(const Model& model, const Unknowns& unknowns)
    : given_(model.require<PrescribedVariables>()), first_(model.equation_count()),
      positions_(positions_of(unknowns, model.dimension())),
      values_(positions_.size(), model.variables().prescribed) {}

void Prescription::apply(const Unknowns& unknowns, double time) {
  if (!time_ || (given_.vary_in_time() && time_ != time)) {
    ranks::together([&] { given_.evaluate(positions_, time, values_); });
    time_ = time;
  }
  copy(values_, unknowns.conserved.components(first_, values_.width()));
}

double Prescription::safe_step(Scheme& scheme, Interval step) {
  if (!given_.vary_in_time()) {
    return step.duration;
  }
  constexpr double spare = 1.1;
  const auto allowed_at = [&](double share) {
    apply(scheme.unknowns(), step.start + share * step.duration);
    return scheme.time_step(step.start + share * step.duration);
  };
  // An irrational share, since a periodic flow may be at rest at both ends and in the middle.
  while (step.duration > spare * std::min(allowed_at(std::numbers::phi - 1.0), allowed_at(1.0))) {
    step.duration /= 2;
  }
  apply(scheme.unknowns(), step.start);
  return step.duration;
}

} // namespace diphase
