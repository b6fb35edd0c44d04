// Boundary conditions. A condition gives the state outside, and each scheme imposes it in its own way.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/model.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

struct BoundaryPoints {
  double time;
  ConstBatch positions;
  ConstBatch normals; ///< Outward, of unit length.
  ConstBatch state;   ///< The primitive state on the inner side of the boundary.
  ConstBatch inner;   ///< The primitive state about half a cell further in.
};

class Boundary : public Extensible {
public:
  static constexpr Kind kind = Kind::boundary;
  struct Context {
    const Model& model;
  };

  /// Whether the state outside is only ever a copy or a mirror image of the one inside. The time step then need not
  /// allow for its waves.
  [[nodiscard]] virtual bool only_echoes() const { return false; }

  /// Writes the primitive state on the outer side.
  virtual void outer_state(const BoundaryPoints& points, Batch outer) const = 0;
};

} // namespace diphase
