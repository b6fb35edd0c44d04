// Numerical fluxes across a face.
#pragma once

#include <diphase/batch.hpp>

#include <string_view>

namespace diphase {

class RiemannFlux {
public:
  virtual ~RiemannFlux() = default;

  /// The flux per unit area between primitive states. The unit normals point from `left` to `right`.
  virtual void evaluate(ConstBatch left, ConstBatch right, ConstBatch normals, Batch flux) const = 0;
};

/// A model's HLLC solver, which keeps contacts sharp. Only the model knows its star states.
class HllcFlux : public RiemannFlux {
public:
  static constexpr std::string_view name = "hllc-flux";
};

} // namespace diphase
