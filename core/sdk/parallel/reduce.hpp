// Reductions of whole arrays. All ranks call them together, and all get the result.
#pragma once

#include <diphase/ranks.hpp>

#include <algorithm>
#include <vector>

namespace diphase {

template <class Combine>
std::vector<double> reduce_over_ranks(const std::vector<double>& values, const Combine& combine) {
  auto parts = ranks::gather(values);
  for (std::size_t rank = 1; rank < parts.size(); ++rank) {
    std::ranges::transform(parts[0], parts[rank], parts[0].begin(), combine);
  }
  return ranks::broadcast(parts[0]);
}

inline std::vector<double> sum_over_ranks(const std::vector<double>& values) {
  return reduce_over_ranks(values, std::plus{});
}

inline std::vector<double> min_over_ranks(const std::vector<double>& values) {
  return reduce_over_ranks(values, std::ranges::min);
}

} // namespace diphase
