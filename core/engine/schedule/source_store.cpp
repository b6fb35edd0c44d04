#include "source_store.hpp"

namespace diphase {
namespace {

const Ownership& points_of_unknowns(const FieldRegistry& registry, Index count) {
  const auto field = std::ranges::find_if(registry.fields(), &FieldRegistry::Field::is_state);
  if (ranks::any(field == registry.fields().end() || field->points->owned() != count)) {
    throw InputError("a source has a state of its own, for which this scheme has no place. Use another scheme.");
  }
  return *field->points;
}

} // namespace

SourceStore::SourceStore(const Storage& storage, const std::string& name, FieldRegistry& registry, Index unknowns)
    : storage_(storage), values_(registry.add_state(name, points_of_unknowns(registry, unknowns), storage.width())),
      at_start_(values_.size(), values_.width()), staged_(batch_size, values_.width()) {}

void SourceStore::start(ConstBatch positions, ConstBatch conserved) {
  for_each_batch(conserved.size(), [&](Index first, Index count) {
    storage_.start(positions.slice(first, count), conserved.slice(first, count),
                   values_.view().slice(first, count));
  });
}

void SourceStore::exchange(Interval interval, double persistence, Index first, ConstBatch positions,
                           Batch conserved) {
  const Index count = conserved.size();
  const auto scale_change = [&](ConstBatch from, double factor, Batch to) {
    for (int k = 0; k < values_.width(); ++k) {
      const double* start = at_start_[k] + first;
      for (Index point = 0; point < count; ++point) {
        to[k][point] = start[point] + factor * (from[k][point] - start[point]);
      }
    }
  };
  const Batch own = values_.view().slice(first, count);
  scale_change(own, 1.0 / persistence, staged_);
  storage_.exchange(interval, positions, conserved, staged_.first(count));
  scale_change(staged_, persistence, own);
}

} // namespace diphase
