// A set of cells or points, whose operations cost in proportion to its members.
#pragma once

#include <diphase/types.hpp>

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace diphase {

class IndexSet {
public:
  /// An empty set that may hold the indices below `bound`.
  explicit IndexSet(Index bound) : flags_(bound, Flag::absent) {}

  [[nodiscard]] Index size() const { return static_cast<Index>(members_.size()); }
  [[nodiscard]] bool empty() const { return members_.empty(); }
  [[nodiscard]] bool is_full() const { return members_.size() == flags_.size(); }
  [[nodiscard]] bool contains(Index index) const { return flags_[index] == Flag::present; }

  /// The members in the order of their insertion. Inserting invalidates these iterators.
  [[nodiscard]] auto begin() const { return members_.begin(); }
  [[nodiscard]] auto end() const { return members_.end(); }

  void insert(Index index) {
    if (!contains(index)) {
      flags_[index] = Flag::present;
      members_.push_back(index);
    }
  }
  void insert(std::span<const Index> indices) {
    for (const Index index : indices) {
      insert(index);
    }
  }

  void fill() {
    std::ranges::fill(flags_, Flag::present);
    members_.resize(flags_.size());
    std::iota(members_.begin(), members_.end(), 0);
  }

  void clear() {
    if (is_full()) {
      std::ranges::fill(flags_, Flag::absent);
    } else {
      for (const Index member : members_) {
        flags_[member] = Flag::absent;
      }
    }
    members_.clear();
  }

private:
  // Not a character type, which the compiler must assume to alias everything.
  enum class Flag : std::uint8_t { absent, present };
  std::vector<Flag> flags_;
  std::vector<Index> members_;
};

} // namespace diphase
