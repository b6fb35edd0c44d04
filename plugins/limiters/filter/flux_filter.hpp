// The filter with one weight for all variables, by which the scheme blends its fluxes. That weight is the least
// that (3.24) gives to any watched field, with two changes. A field that has both signs is not measured against
// values near zero. And a field must stay within its range over the mesh, or ripples below the tolerance would grow
// on plateaus.
#pragma once

#include "filter_function.hpp"

#include "common/limiting/field_range.hpp"

#include <diphase/capabilities/update_filter.hpp>
#include <diphase/model.hpp>

namespace diphase {

class FluxFilter final : public Filter {
public:
  /// `fields` are components of the model's.
  FluxFilter(const Model& model, const FilterPoints& points, FilterFunction function,
             const std::vector<int>& fields, double beta);

  void begin_stage(ConstBatch low) override;
  void apply(const CandidatePair& candidates, double* weights) override;

private:
  struct Watched {
    int field;
    int component;      ///< Of what `evaluate` returns.
    double floor = 0.0; ///< It is added to the magnitude of a value.
    FieldRanges::Span range{};
  };

  [[nodiscard]] ConstBatch evaluate(ConstBatch conserved);
  /// Finds FieldRanges::stirring for each field, from the high-order states that were evaluated last.
  void find_leeways(const CandidatePair& candidates);

  const Model& model_;
  FilterFunction function_;
  double tolerance_;
  bool are_primitive_ = true; ///< If all watched fields are, the others need not be found.
  std::vector<Watched> watched_;
  FieldRanges ranges_;
  Buffer low_values_;
  Buffer margins_; ///< Infinite at the points where the range does not hold, and otherwise zero.
  Buffer primitive_;
  Buffer fields_;
  Buffer low_primitive_;
  Buffer leeways_;
};

} // namespace diphase
