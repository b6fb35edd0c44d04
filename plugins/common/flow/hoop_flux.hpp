// The term P grad w of diphase/geometry.hpp, for any model.
//
// Nothing flows across the mesh, so there each vector of the flux has the value that it would have at rest. For a
// momentum that is the pressure, which pushes on the wall of a duct. Auxiliary fluxes get the term too, and that
// makes their divergence a gradient where it should be one.
#pragma once

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/model.hpp>

namespace diphase {

/// The first component of each vector among those of a flux.
[[nodiscard]] std::vector<int> vectors_of_flux(const Model& model);

class HoopFlux {
public:
  explicit HoopFlux(const Model& model);

  /// P for each of `vectors_of_flux`, at no more than `batch_size` points. It is valid until the next call, and
  /// while `primitive` is.
  [[nodiscard]] ConstBatch evaluate(ConstBatch primitive);

  /// Takes P times `spreadings` from the divergences of all components of the flux, at any number of points.
  void subtract(ConstBatch primitive, ConstBatch spreadings, Batch divergences);

private:
  const Model& model_;
  std::vector<int> vectors_;
  const FlowVariables* flow_; ///< Null unless the pressure is all that there is.
  Buffer at_rest_;
  Buffer fluxes_;
};

} // namespace diphase
