// Second-order residual distribution with a predictor and a corrector: Bacigaluppi et al., §3.
// Its unknowns live on the vertices of the mesh.
#pragma once

#include "assembly.hpp"
#include "boundary_residuals.hpp"
#include "edge_reconstruction.hpp"
#include "node_update.hpp"
#include "two_phase_fronts.hpp"

#include "common/limiting/cascade.hpp"
#include "common/stepping/repair.hpp"
#include "common/stepping/wave_speeds.hpp"

namespace diphase {

/// Whether the options of the scheme ask for the upwind dissipation, and their limiter allows it.
[[nodiscard]] bool is_upwind(const Options& options);

class ResidualDistribution final : public Scheme, StageCandidates {
public:
  /// The names of the levels, from the lowest.
  static constexpr std::array level_names{"rusanov", "blended", "galerkin"};
  static constexpr const char* mixing_advice =
      "Use 'rd' with its default dissipation and limiter, and a model that has an HLLC flux.";

  ResidualDistribution(const Options& options, const Context& context);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] Unknowns unknowns() override { return unknowns_in(state_); }
  [[nodiscard]] Sites sites() const override { return Sites::vertices; }
  [[nodiscard]] int stages() const override { return 2; }
  [[nodiscard]] std::vector<double> limiter_activity() override { return cascade_.activity(); }
  [[nodiscard]] bool is_conservative() const override { return cascade_.conserves(); }
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;
  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override;

private:
  /// What only the upwind dissipation needs.
  struct Upwinding {
    explicit Upwinding(const Context& context);

    /// For each cell, the share of Galerkin's residual with which it starts a step.
    [[nodiscard]] const double* galerkin_shares(const NodalState& state);

    Adjacency neighbours;
    EdgeReconstruction edges;
    TwoPhaseFronts fronts;
    std::vector<Index> step_cells;
  };

  [[nodiscard]] Unknowns unknowns_in(Buffer& state) const;

  /// Fills `next_` from `base_`, and recomputes around troubled cells until the limiter accepts the result or
  /// the ladder ends. Throws StepRejected if it is not admissible then.
  void solve_stage(const NodalState& state, const NodalState* start, double step);
  Candidate recompute(const IndexSet& cells, const double* levels) override;
  Candidate filter(const IndexSet& cells, const double* levels, Filter& filter, double* weights) override;
  void add_cells_at(Index node, IndexSet& cells) const override {
    cells.insert(mesh_.connectivity().vertex_cells[node]);
  }
  void find_violations(const IndexSet& nodes);

  const Mesh& mesh_;
  const Model& model_;
  const Ownership& nodes_;
  double cfl_;
  std::shared_ptr<const Limiter> limiter_;
  GroupContext group_context_;
  Assembly assembly_;
  NodeUpdate node_update_;
  BoundaryResiduals boundaries_;
  WaveSurvey survey_;
  std::unique_ptr<Upwinding> upwinding_;

  std::vector<Point> dual_centres_;
  Adjacency node_neighbours_;
  Cascade cascade_;
  PointFilter point_filter_;

  Buffer& state_;
  Buffer base_;
  Buffer next_;
  NodalState start_;
  NodalState predicted_;

  // Of the stage in hand: see ResidualInput.
  const NodalState* stage_state_ = nullptr;
  const NodalState* stage_start_ = nullptr;
  double step_ = 0.0;

  PackList packs_;
  Buffer scratch_;
  std::vector<Violation> violations_;
  Repair repair_;

  Task states_task_;
  Task residuals_task_;
  Task update_task_;
};

} // namespace diphase
