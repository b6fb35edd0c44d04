// Source terms and relaxations, which act on each point by itself.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/field_registry.hpp>
#include <diphase/mesh.hpp>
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
    const Mesh& mesh;
    const Model& model;
    const std::vector<Phase>& phases;
    FieldRegistry& registry; ///< For counts of fallbacks.
  };

  /// A relaxation only moves the state towards an equilibrium. It gets no positions, and must keep the model's
  /// totals. It must also take an infinite duration. What any other source adds to them is set off in the check of
  /// conservation.
  [[nodiscard]] virtual bool is_relaxation() const { return false; }
  /// Whether it is a relaxation that reaches its equilibrium in any interval. Exact solutions need that.
  [[nodiscard]] virtual bool is_instantaneous() const { return is_relaxation(); }

  /// Advances at most `batch_size` admissible states in place. Core checks that they stay admissible.
  virtual void apply(Interval interval, ConstBatch positions, Batch conserved) = 0;
};

} // namespace diphase
