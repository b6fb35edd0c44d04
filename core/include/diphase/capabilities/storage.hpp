// For a source with a state of its own at each unknown, such as the temperature of a wall. Core keeps that state
// through rejected steps and restarts, and runs this in place of Source::apply. The mesh must not be adaptive.
#pragma once

#include <diphase/source.hpp>

namespace diphase {

/// Its calls take at most `batch_size` points.
class Storage {
public:
  static constexpr std::string_view name = "storage";
  virtual ~Storage() = default;

  /// The number of components of the store.
  [[nodiscard]] virtual int width() const = 0;

  /// Fills the store, from the initial state.
  virtual void start(ConstBatch positions, ConstBatch conserved, Batch store) const = 0;
  /// Advances both in place.
  virtual void exchange(Interval interval, ConstBatch positions, Batch conserved, Batch store) const = 0;
};

} // namespace diphase
