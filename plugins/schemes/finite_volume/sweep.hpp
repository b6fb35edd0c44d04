// One Runge-Kutta stage of a finite-volume scheme over all cells: reconstruct, find fluxes, update.
#pragma once

#include <diphase/capabilities/reconstruction.hpp>
#include <diphase/capabilities/riemann_flux.hpp>
#include <diphase/scheme.hpp>
#include <diphase/simd/pack.hpp>

#include <memory>
#include <span>
#include <vector>

namespace diphase {

struct SweepParts {
  const Mesh& mesh;
  const Grid* grid; ///< Null unless the mesh is one, and the reconstruction works on it.
  const Model& model;
  std::span<const std::shared_ptr<const Boundary>> boundaries;
  const Reconstruction& reconstruction;
  const RiemannFlux& flux;
};

/// Its three states have a point for each of Sweep::cells, and `next` is neither of the others.
struct Stage {
  ConstBatch start;
  Batch current; ///< The sweep refreshes its ghosts.
  Batch next;
  double weight; ///< See RungeKuttaStage.
  double time;
  double step;
  const IndexSet& first_order; ///< The cells, ghosts included, whose faces take their mean.

  [[nodiscard]] Pack updated(int variable, Index first, const Pack& divergence) const {
    const Pack base = load(start[variable] + first);
    return base + weight * (load(current[variable] + first) - base - step * divergence);
  }
};

class Sweep {
public:
  virtual ~Sweep() = default;

  /// The owned cells are those of the mesh, in its order.
  [[nodiscard]] virtual const Ownership& cells() const = 0;

  /// Whether the set holds a cell that shares a face with an owned cell.
  [[nodiscard]] virtual bool borders(Index cell, const IndexSet& set) const = 0;

  /// The time step at a CFL number of 1, from the states of the owned cells.
  [[nodiscard]] virtual double crossing_time(ConstBatch conserved) = 0;

  /// Adds to `outflow` the rate at which each variable leaves through each boundary, as Scheme::advance orders
  /// them.
  virtual void advance(const Stage& stage, std::span<double> outflow) = 0;
};

[[nodiscard]] std::unique_ptr<Sweep> make_grid_sweep(const SweepParts& parts, const Grid& grid);
[[nodiscard]] std::unique_ptr<Sweep> make_mesh_sweep(const SweepParts& parts);

/// It takes a whole step in one stage. Throws InputError unless the mesh is a grid in 1D or 2D.
[[nodiscard]] std::unique_ptr<Sweep> make_wave_sweep(const SweepParts& parts);

} // namespace diphase
