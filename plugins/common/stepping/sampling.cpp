#include "common/stepping/sampling.hpp"

#include <algorithm>

namespace diphase {
namespace {

/// Takes pairs of a value and its weight. Equal values give exactly that value, and the order of the pairs
/// does not matter, so a symmetric state starts symmetric.
double weighted_mean(std::vector<std::pair<double, double>>& terms) {
  if (std::ranges::all_of(terms, [&](const auto& term) { return term.first == terms.front().first; })) {
    return terms.front().first;
  }
  std::ranges::sort(terms, {}, [](const auto& term) { return std::pair(std::abs(term.first), term.second); });
  const double smallest = terms.front().first;
  double offset = 0.0;
  double total_weight = 0.0;
  for (const auto& [value, weight] : terms) {
    offset += weight * (value - smallest);
    total_weight += weight;
  }
  return smallest + offset / total_weight;
}

} // namespace

void sample_initial_state(const Model& model, const PointFunction& initial_state,
                          const std::function<void(Index, std::vector<Sample>&)>& list_samples, Batch conserved,
                          const Reweighing& reweigh) {
  Buffer primitive(batch_size, model.width());
  std::vector<Sample> samples;
  std::vector<Index> ends;
  std::vector<std::pair<double, double>> terms;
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

    for (Index point = 0, begin = 0; point < count && reweigh; begin = ends[point++]) {
      reweigh(states.view().slice(begin, ends[point] - begin),
              std::span(samples).subspan(begin, ends[point] - begin));
    }

    for (int variable = 0; variable < model.width(); ++variable) {
      for (Index point = 0, begin = 0; point < count; begin = ends[point++]) {
        terms.clear();
        for (Index k = begin; k < ends[point]; ++k) {
          if (samples[k].weight != 0.0) {
            terms.emplace_back(states[variable][k], samples[k].weight);
          }
        }
        conserved[variable][first + point] = weighted_mean(terms);
      }
    }
  });
}

} // namespace diphase
