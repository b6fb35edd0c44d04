// Where a light fluid lies beside a heavy one.
//
// Galerkin's residual gives the light node half of the heavy one's momentum flux, and a wave there grows whatever
// the time step. A limiter sees that too late, since what is a ripple to a liquid is a shock to a gas.
#pragma once

#include "nodal_state.hpp"

#include "common/sampling.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

class MaterialInterfaces {
public:
  /// `neighbours` are those of edge_neighbours.
  MaterialInterfaces(const Mesh& mesh, const Model& model, const Adjacency& neighbours);

  /// For each owned cell, 0 if a fluid's density doubles along an edge at one of its vertices, and 1 otherwise.
  /// The ghosts of `conserved` must be fresh.
  [[nodiscard]] const double* galerkin_shares(ConstBatch conserved);

private:
  const Mesh& mesh_;
  const Adjacency& neighbours_;
  std::vector<FlowVariables> fluids_;
  Buffer densities_;
  std::vector<double> shares_;
};

/// A vertex that lies on an interface belongs to the heavier side, or it would start as a froth that neither side
/// holds. This takes the weight from those of its samples that are mostly another phase than the densest is.
void keep_heavier_side(const Model& model, ConstBatch conserved, std::span<Sample> samples);

} // namespace diphase
