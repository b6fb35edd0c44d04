// Limited linear profiles of the primitive variables along the edges of the mesh.
//
// From the vertex i towards j, with the way d and the least-squares gradient g at i, the value at the midpoint is
//
//   V_i + minmod(g . d / 2, V_j - V_i, B),   B = 2 g . d - (V_j - V_i).
//
// B stands for the difference behind i, and is cut to what the neighbours of i bear out. On a uniform box this is
// van Leer's monotonised central limiter.
#pragma once

#include "nodal_state.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

/// It finds gradients only where they are asked for, which is mostly a thin band around shocks and interfaces.
class EdgeReconstruction {
public:
  /// `neighbours` are those of edge_neighbours.
  EdgeReconstruction(const Mesh& mesh, const Adjacency& neighbours, int width);

  void begin_stage(const NodalState& state);

  /// Writes whole packs to `midpoint`, so up to a pack past its end.
  void extrapolate(Index node, Index towards, double* midpoint);

private:
  /// The lowest and the highest difference to a neighbour, and the gradient along each axis: `stride_` of each.
  const double* slopes_at(Index node);

  std::span<const Point> positions_;
  const Adjacency& neighbours_;
  int dimension_;
  Index stride_; ///< The width, in whole packs.
  std::vector<Point> weights_;
  std::vector<Index> first_weights_;

  const NodalState* state_ = nullptr;
  std::vector<double> slopes_;
  std::vector<Index> places_; ///< Of each node in `slopes_`, if it is among `known_`.
  std::vector<Index> known_;
};

} // namespace diphase
