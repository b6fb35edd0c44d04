// The detectors of MOOD: Bacigaluppi et al., §3.2.3.
//
// A cell is troubled if a point of it is not admissible (23) or not finite (24). Off a plateau (25), it is
// also troubled if it breaks the discrete maximum principle (28) other than at a smooth extremum (29).
// The product in (22) is a misprint for this.
#pragma once

#include "smoothness.hpp"

#include "common/limiting/field_range.hpp"

#include <diphase/capabilities/update_check.hpp>

namespace diphase {

struct MoodSettings {
  std::vector<int> fields; ///< The components of the model's fields to watch.
  double tolerance;        ///< The overshoot that passes, as a share of the field's range.
  double relaxation;       ///< More of it, as a share of the steepest relative variation around the cell.
};

class MoodJudge final : public Judge {
public:
  MoodJudge(const Model& model, const MoodSettings& settings, const PointGraph& graph);

  void begin_step(ConstBatch conserved) override;
  void find_troubled(const Candidate& candidate, IndexSet& troubled) override;

private:
  struct Watched {
    int component;
    double least_scale; ///< 1 for a fraction, so that a trace never looks steep.
    double range = 0.0;
    double noise = 0.0;       ///< What round-off may add to a value.
    FieldRanges::Span span{}; ///< At the start of the step.
  };
  struct Extremes {
    double lowest;
    double highest;
  };

  /// Stores the watched fields of the listed packs in `values_`.
  void evaluate(ConstBatch conserved, std::span<const Index> packs);
  /// The field's range, but no more than its natural scale at a place: a liquid's would hide every wave in a gas.
  template <class Real>
  [[nodiscard]] Real range_near(int field, const Real& scale) const {
    const Watched& watched = watched_[field];
    return graph_.has_uniform_tolerance ? Real(watched.range)
                                        : min(Real(watched.range), max(scale, Real(watched.least_scale)));
  }
  template <class Real>
  [[nodiscard]] Real allowance(int field, const Real& scale) const {
    return max(tolerance_ * range_near(field, scale), Real(watched_[field].noise));
  }

  void find_bounds(int field);
  void find_suspects(int field, const IndexSet& changed);
  [[nodiscard]] bool has_subcells() const { return graph_.cell_points[0].size() > 1; }
  void find_ripples(int field, IndexSet& troubled);
  [[nodiscard]] Extremes bounds_around(int field, Index cell) const;
  [[nodiscard]] double scale_in(int field, Index cell) const;
  [[nodiscard]] double steepness(Index cell);
  [[nodiscard]] double steepness_from(int first_field, Index cell) const;
  [[nodiscard]] double leeway(int field, Index cell);
  [[nodiscard]] bool breaks_maximum_principle(int field, Index cell);
  [[nodiscard]] double prominence(int field, Index point) const;
  [[nodiscard]] bool is_smooth(int field, Index cell);

  const Model& model_;
  PointGraph graph_;
  double tolerance_;
  double relaxation_;
  std::vector<Watched> watched_;
  int judged_; ///< The leading fields. The rest only count towards the leeway.
  double domain_size_ = 1.0;
  std::vector<double> cell_sizes_;
  PackedAdjacency neighbours_;
  SmoothnessDetector smoothness_;
  std::unique_ptr<FieldRanges> ranges_; ///< Only where no two cells share a point.
  bool is_first_candidate_ = true;

  Buffer values_;
  Buffer lowest_; ///< Over each point and its neighbours, at the start of the step.
  Buffer highest_;
  Buffer scales_; ///< The natural ones, such as rho c^2, which make fields comparable.
  Buffer conserved_;
  Buffer primitive_;
  Buffer fields_;
  PackList packs_;
  IndexSet nearby_cells_;
  std::vector<Index> suspect_cells_;
  IndexSet suspect_points_;
  std::vector<double> steepness_; ///< Of each owned cell, or negative until this step needs it.
};

} // namespace diphase
