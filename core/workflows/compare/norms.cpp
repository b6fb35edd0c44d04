#include "norms.hpp"

namespace diphase {

double Norms::divisor() const {
  // Below this share of its natural scale, the range of a field is taken for round-off.
  constexpr double round_off = 1e-9;
  if (range > round_off * natural_scale) {
    return range;
  }
  // The reference may be zero everywhere, as the fraction of an absent phase is.
  return natural_scale > 0.0 ? natural_scale : 1.0;
}

Norms NormBuilder::finish() const {
  const double highest = ranks::max(highest_);
  const double lowest = ranks::min(lowest_);
  Norms norms{0.0, 0.0, 0.0, {}, highest - lowest, ranks::max(scale_), std::max(highest, -lowest)};
  const double weight = ranks::sum(weight_);
  const double largest = ranks::max(sums_.linf);
  norms.l1 = ranks::sum(sums_.l1) / weight / norms.divisor();
  norms.l2 = std::sqrt(ranks::sum(sums_.l2) / weight) / norms.divisor();
  norms.linf = largest / norms.divisor();
  const bool holds_largest = ranks::min(sums_.linf == largest ? ranks::mine() : ranks::count()) == ranks::mine();
  for (int axis = 0; axis < max_dimension; ++axis) {
    norms.largest_at[axis] = ranks::sum(holds_largest ? sums_.largest_at[axis] : 0.0);
  }
  return norms;
}

Norms difference_norms(const Mesh& mesh, const double* reference, const double* other,
                       const double* natural_scale) {
  NormBuilder norms;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    norms.add(reference[cell], other[cell], mesh.body_volume(cell), natural_scale[cell],
              [&] { return mesh.cell_centre(cell); });
  }
  return norms.finish();
}

} // namespace diphase
