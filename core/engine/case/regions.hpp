// Shares points out among entries of a case, of which a later one replaces an earlier where it applies.
#pragma once

#include <diphase/formula.hpp>

#include <numeric>
#include <ranges>
#include <span>
#include <vector>

namespace diphase {

/// Calls `function(entry, points)` for each entry that gets any, so that an entry is evaluated only where it
/// counts. Entries have an optional `condition`. Returns the points that none covers.
template <class Entries, class Function>
std::vector<Index> for_each_region(Entries& entries, ConstBatch positions, double time, const Function& function) {
  std::vector<Index> open(positions.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<double> applies(positions.size());
  for (auto& entry : std::views::reverse(entries)) {
    entry.condition.value_or(Formula(1.0)).evaluate(positions, time, applies.data());
    const auto covered = std::ranges::stable_partition(open, [&](Index point) { return applies[point] == 0.0; });
    if (!covered.empty()) {
      function(entry, std::span<const Index>(covered));
    }
    open.resize(open.size() - covered.size());
  }
  return open;
}

} // namespace diphase
