// Sets unknowns to weighted means of the initial state.
#pragma once

#include <diphase/model.hpp>
#include <diphase/scheme.hpp>

#include <functional>
#include <vector>

namespace diphase {

struct Sample {
  Point position;
  double weight;
};

/// May change the weights of the samples of one unknown, once their conserved states are known.
using Reweighing = std::function<void(ConstBatch conserved, std::span<Sample> samples)>;

/// `list_samples(point, samples)` appends those of one unknown. The mean is taken of conserved states:
/// a mean pressure, across an interface between a liquid and a gas, would add heat.
void sample_initial_state(const Model& model, const PointFunction& initial_state,
                          const std::function<void(Index, std::vector<Sample>&)>& list_samples, Batch conserved,
                          const Reweighing& reweigh = {});

} // namespace diphase
