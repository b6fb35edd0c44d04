// The last fallback of a scheme, before it rejects a step.
#pragma once

#include <diphase/capabilities/last_resort.hpp>
#include <diphase/field_registry.hpp>
#include <diphase/model.hpp>

#include <vector>

namespace diphase {

/// Applies the model's LastResort, if it has one, to the points of `violations`, and counts them. Replaces those
/// with the violations that remain.
class Repair {
public:
  Repair(const Model& model, FieldRegistry& registry)
      : model_(model), resort_(model.find<LastResort>()),
        count_(resort_ != nullptr ? &registry.fallback_counter("repaired_states") : nullptr) {}

  void operator()(ConstBatch before, Batch after, std::vector<Violation>& violations) const {
    if (resort_ == nullptr || violations.empty()) {
      return;
    }
    std::vector<Index> points(violations.size());
    std::ranges::transform(violations, points.begin(), &Violation::point);
    Buffer old_states(static_cast<Index>(points.size()), model_.width());
    Buffer states(old_states.size(), model_.width());
    resort_->repair(pick(before, points, old_states), pick(after, points, states));
    put_back(states, points, after);

    violations.clear();
    model_.find_violations(states, violations);
    *count_ += std::ssize(points) - std::ssize(violations);
    for (Violation& violation : violations) {
      violation.point = points[violation.point];
    }
  }

private:
  const Model& model_;
  const LastResort* resort_;
  std::int64_t* count_;
};

} // namespace diphase
