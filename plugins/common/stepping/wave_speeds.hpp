// The wave speeds that limit an explicit time step.
#pragma once

#include <diphase/model.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

/// The speed of the fastest wave in any direction, for the pack at `first` of a batch of WaveCone.
inline Pack fastest_wave(ConstBatch cones, Index first) {
  const int dimension = cones.width() - 1;
  Pack square(0.0);
  for (int axis = 0; axis < dimension; ++axis) {
    square += load(cones[axis] + first) * load(cones[axis] + first);
  }
  return sqrt(square) + load(cones[dimension] + first);
}

class WaveSurvey {
public:
  explicit WaveSurvey(const Model& model)
      : model_(model), primitive_(batch_size, model.width()), cones_(batch_size, model.dimension() + 1) {}

  /// The largest of `rate(cones, i, point)` over all packs of the states, which starts at `point` of these
  /// and at `i` of `cones`.
  template <class Rate>
  double largest_rate(ConstBatch conserved, const Rate& rate) {
    double result = 0.0;
    for_each_batch(conserved.size(), [&](Index first, Index count) {
      const Batch cones = cones_.first(count);
      model_.to_primitive(conserved.slice(first, count), primitive_.first(count));
      model_.wave_cones(primitive_.first(count), cones);
      result = std::max(result, largest(count, [&](Index i) { return rate(cones, i, first + i); }));
    });
    return result;
  }

  /// The shortest time in which a wave from some point covers that point's length, given its inverse.
  double crossing_time(ConstBatch conserved, const double* inverse_lengths) {
    return 1.0 / largest_rate(conserved, [&](ConstBatch cones, Index i, Index point) {
             return fastest_wave(cones, i) * load(inverse_lengths + point);
           });
  }

private:
  const Model& model_;
  Buffer primitive_;
  Buffer cones_;
};

} // namespace diphase
