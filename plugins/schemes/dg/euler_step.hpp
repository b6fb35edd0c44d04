// One forward Euler step of the nodal states, block by block.
//
// A non-conservative term is the coefficient at each node, times the divergence of the auxiliary flux there. That
// divergence has the cell's own derivative and the jumps to the numerical flux on its faces, as after the double
// integration by parts of Orlando's thesis, (3.158). It vanishes where the auxiliary flux is uniform.
#pragma once

#include "face_fluxes.hpp"
#include "hanging_fluxes.hpp"
#include "subcells.hpp"

#include "common/flow/hoop_flux.hpp"

#include <diphase/scheme.hpp>

namespace diphase {

class EulerStep {
public:
  EulerStep(const NodalSpace& space, const Scheme::Context& context, const RiemannFlux& flux);

  struct Input {
    ConstBatch current; ///< With fresh ghosts.
    Batch next;
    Interval interval;
    /// For each cell, or null if all stand on the top level.
    const double* levels = nullptr;
    /// If given, it sees each block's result as kernels do, before that is checked.
    std::function<void(const Block&, Batch)> inspect{};
  };

  /// Updates the blocks of some owned cells, or with null all of them. Adds their violations. The first
  /// call with new states must take all.
  void advance(const Input& input, const IndexSet* cells, std::vector<Violation>& violations);

  /// The rate at which each variable leaves through each boundary, as Scheme::advance orders them.
  [[nodiscard]] std::vector<double> outflow_rates() const;

private:
  struct LevelRange {
    double lowest = level::full;
    double highest = level::full;
    bool has_lower_face = false;
  };

  void prepare(const Input& input, Index number);
  void update(const Input& input, Index number, bool may_borrow, std::vector<Violation>& violations);
  [[nodiscard]] LevelRange find_levels(const double* levels, const BlockStates& states);
  void find_divergences(const BlockStates& states, const LevelRange& range, ConstBatch outward);
  [[nodiscard]] ConstBatch unscaled(ConstBatch primitive);
  void add_products(ConstBatch primitive);
  void step(const BlockStates& states, ConstBatch current, double duration, Batch next) const;
  void count_outflow(const BlockStates& states, ConstBatch outward, std::vector<double>& rates) const;

  const NodalSpace& space_;
  const Model& model_;
  MassScaling scaling_{model_};
  std::size_t boundary_count_;
  SweepPlan plan_;
  FaceFluxes faces_;
  std::unique_ptr<HangingFluxes> hanging_; ///< Null on a fixed mesh.
  SubcellFluxes subcells_;
  std::unique_ptr<HoopFlux> hoop_; ///< Null if the body is plane.
  std::vector<int> moving_;        ///< The components of a flux that matter.

  // In slots.
  std::vector<Buffer> primitives_;
  Buffer traces_;
  Buffer outward_;
  std::vector<bool> is_prepared_;
  std::vector<bool> is_chosen_;
  std::vector<std::vector<double>> outflows_; ///< Of each block on a boundary.

  // For one block.
  Buffer current_;
  Buffer next_;
  Buffer unscaled_{current_.size(), model_.width()};
  Buffer fluxes_;
  Buffer divergences_;
  Buffer subcell_divergences_;
  Buffer coefficients_;
  Buffer levels_; ///< Of its cells, and then of each of their sides.
  std::vector<Violation> violations_;

  Task traces_task_;
  Task fluxes_task_;
  Task volume_task_;
  Task subcells_task_;
  Task update_task_;
};

} // namespace diphase
