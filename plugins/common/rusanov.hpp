// Rusanov's flux, from nothing but the interface that every model has.
#pragma once

#include <diphase/capabilities/riemann_flux.hpp>
#include <diphase/model.hpp>

#include <array>

namespace diphase {

class RusanovFlux final : public RiemannFlux {
public:
  explicit RusanovFlux(const Model& model);

  void evaluate(ConstBatch left, ConstBatch right, ConstBatch normals, Batch flux) const override;

private:
  struct Side {
    Buffer conserved;
    Buffer fluxes;
    Buffer cones;
  };

  template <int Dim>
  void combine(ConstBatch normals, Batch flux) const;

  const Model& model_;
  mutable std::array<Side, 2> sides_;
};

} // namespace diphase
