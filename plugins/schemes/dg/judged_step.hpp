// An Euler step under the case's limiter. The ladder has the polynomials, subcells of second order, and subcells of
// first order.
//
// A filter that mixes states takes the last as its monotone candidate. One that blends fluxes needs that only for
// its weights, and gets the scheme of degree 0 on the cells' means, which costs far less.
#pragma once

#include "common/nodal/corner_check.hpp"
#include "euler_step.hpp"

#include "common/limiting/cascade.hpp"
#include "common/stepping/repair.hpp"

namespace diphase {

class JudgedStep final : StageCandidates {
public:
  JudgedStep(const NodalSpace& space, const Scheme::Context& context, const Limiter& limiter,
             const RiemannFlux& flux);

  [[nodiscard]] const Cascade& cascade() const { return cascade_; }

  /// Returns the rates of outflow. Throws StepRejected. It refreshes the ghosts of `current`.
  std::vector<double> advance(Batch current, Batch next, Interval interval);

private:
  struct MeanScheme {
    MeanScheme(const Scheme::Context& context, const RiemannFlux& flux);

    NodalSpace space;
    EulerStep step;
    Buffer current;
    Buffer next;
    Adjacency cell_points;
    std::vector<Violation> unused;
  };

  Candidate recompute(const IndexSet& cells, const double* levels) override;
  Candidate filter(const IndexSet& cells, const double* levels, Filter& filter, double* weights) override;
  void add_cells_at(Index point, IndexSet& cells) const override { cells.insert(space_.cell_at(point)); }

  [[nodiscard]] PointGraph make_graph();
  [[nodiscard]] const double* weigh_cells(ConstBatch current, double time);
  void advance_all(const double* levels);
  void advance_around(const IndexSet& cells, const double* levels);
  void advance_means();

  const NodalSpace& space_;
  const Model& model_;
  EulerStep step_;
  Adjacency cell_points_;
  Adjacency point_cells_;
  Adjacency point_neighbours_;
  std::unique_ptr<MeanScheme> means_; ///< Only for a filter that blends fluxes.
  Cascade cascade_;
  PointFilter point_filter_;
  std::unique_ptr<CornerCheck> corners_; ///< Only for a PolynomialLimiter.
  Repair repair_;

  EulerStep::Input input_{};
  IndexSet touched_cells_;
  IndexSet changed_;
  std::vector<Violation> violations_;
  // For one block.
  Buffer nodes_;
  Buffer cell_values_;
  std::vector<double> start_weights_;
  Buffer weights_;

  Task ghosts_task_;
  Task limiter_task_;
};

} // namespace diphase
