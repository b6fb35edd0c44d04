// Imposes boundary conditions weakly. At each node of a boundary face, the elements' own flux F(U) . n
// gives way to a Riemann solver's against the state outside. Nothing then crosses a wall but momentum.
#pragma once

#include "nodal_state.hpp"

#include "common/flow/rusanov.hpp"
#include "common/stepping/boundary_sites.hpp"

#include <diphase/scheme.hpp>

namespace diphase {

class BoundaryResiduals {
public:
  /// Without `riemann`, it takes Rusanov's flux.
  BoundaryResiduals(const Scheme::Context& context, const RiemannFlux* riemann);

  /// Advances the owned nodes of `conserved` by these residuals for `duration`, and returns the amounts that
  /// leave meanwhile, as Scheme::advance orders them.
  std::vector<double> apply(double time, double duration, const NodalState& nodes, const double* inverse_volumes,
                            Batch conserved);

private:
  struct Corner {
    BoundarySites::Site site;
    Index node;
    Index inner_node;
    double area;
  };

  static std::vector<Corner> list_corners(const Mesh& mesh);
  [[nodiscard]] BoundarySites make_sites(const Scheme::Context& context) const;

  const Model& model_;
  std::size_t boundary_count_;
  std::vector<Corner> corners_;
  BoundarySites sites_;
  RusanovFlux rusanov_;
  const RiemannFlux& riemann_;
  Buffer state_;
  Buffer inner_;
  Buffer inside_;
  Buffer outer_;
  Buffer flux_;
  Buffer own_flux_;
  Buffer coefficients_;
};

} // namespace diphase
