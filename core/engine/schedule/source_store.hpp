// The state that a source keeps at each unknown: see capabilities/storage.hpp.
//
// Where sources act after each stage, a Runge-Kutta method keeps only a share of each stage's change. The store
// gets that same share, so what it holds is always what the flow has lost.
#pragma once

#include <diphase/capabilities/storage.hpp>

namespace diphase {

class SourceStore {
public:
  /// The scheme must have put its own state into the registry. Throws InputError.
  SourceStore(const Storage& storage, const std::string& name, FieldRegistry& registry, Index unknowns);

  void start(ConstBatch positions, ConstBatch conserved);
  void begin_step() { copy(values_, at_start_); }
  void undo_step() { copy(at_start_, values_); }

  /// For a batch of the unknowns from `first`. See StageEnd::persistence.
  void exchange(Interval interval, double persistence, Index first, ConstBatch positions, Batch conserved);

private:
  const Storage& storage_;
  Buffer& values_;
  Buffer at_start_;
  Buffer staged_; ///< For one batch.
};

} // namespace diphase
