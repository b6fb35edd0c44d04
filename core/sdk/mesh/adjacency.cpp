#include <diphase/adjacency.hpp>

#include <algorithm>
#include <numeric>

namespace diphase {

Adjacency Adjacency::transposed(Index columns) const {
  Adjacency result;
  result.starts_.assign(columns + 1, 0);
  for (const Index column : entries_) {
    ++result.starts_[column + 1];
  }
  std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
  result.entries_.resize(entries_.size());
  std::vector<std::uint32_t> next = result.starts_;
  for (Index row = 0; row < size(); ++row) {
    for (const Index column : (*this)[row]) {
      result.entries_[next[column]++] = row;
    }
  }
  return result;
}

Adjacency Adjacency::neighbours_through(const Adjacency& transpose) const {
  Adjacency neighbours;
  std::vector<Index> others;
  for (Index row = 0; row < size(); ++row) {
    others.clear();
    for (const Index entry : (*this)[row]) {
      std::ranges::copy_if(transpose[entry], std::back_inserter(others),
                           [&](Index other) { return other != row && std::ranges::count(others, other) == 0; });
    }
    neighbours.add_row(others);
  }
  return neighbours;
}

void Adjacency::sort_rows(std::span<const GlobalId> ids) {
  for (Index row = 0; row < size(); ++row) {
    std::sort(entries_.data() + starts_[row], entries_.data() + starts_[row + 1],
              [&](Index a, Index b) { return std::pair(ids[a], a) < std::pair(ids[b], b); });
  }
}

} // namespace diphase
