// Source terms and relaxations, which act on each point by itself.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/model.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

struct Interval {
  double start;
  double duration;
};

class Source : public Extensible {
public:
  static constexpr Kind kind = Kind::source;
  struct Context {
    const Model& model;
    const std::vector<Phase>& phases;
  };

  /// Advances at most `batch_size` admissible states in place. Core checks that they stay admissible.
  virtual void apply(Interval interval, Batch conserved) = 0;
};

} // namespace diphase
