#include "common/sampling.hpp"

namespace diphase {

void sample_initial_state(const Model& model, const PointFunction& initial_state,
                          const std::function<void(Index, std::vector<Sample>&)>& list_samples, Batch conserved) {
  Buffer primitive(batch_size, model.width());
  std::vector<Sample> samples;
  std::vector<Index> ends;
  for_each_batch(conserved.size(), [&](Index first, Index count) {
    samples.clear();
    ends.clear();
    for (Index point = first; point < first + count; ++point) {
      list_samples(point, samples);
      ends.push_back(static_cast<Index>(samples.size()));
    }
    Buffer positions(ends.back(), model.dimension());
    Buffer states(ends.back(), model.width());
    for (Index k = 0; k < positions.size(); ++k) {
      set_point(positions, k, samples[k].position);
    }
    for_each_batch(positions.size(), [&](Index from, Index size) {
      initial_state(positions.view().slice(from, size), primitive.first(size));
      model.to_conserved(primitive.first(size), states.view().slice(from, size));
    });

    for (int variable = 0; variable < model.width(); ++variable) {
      for (Index point = 0, begin = 0; point < count; begin = ends[point++]) {
        // As an offset from the first sample, so that a uniform state stays exact.
        double offset = 0.0;
        double weight = 0.0;
        for (Index k = begin; k < ends[point]; ++k) {
          offset += samples[k].weight * (states[variable][k] - states[variable][begin]);
          weight += samples[k].weight;
        }
        conserved[variable][first + point] = states[variable][begin] + offset / weight;
      }
    }
  });
}

} // namespace diphase
