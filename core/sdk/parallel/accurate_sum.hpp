// A sum with twice the digits of a double. Its round-off stays below that of any scheme, and so its result
// hardly ever depends on the order of the terms, or on how the ranks share them.
#pragma once

#include <diphase/ranks.hpp>

#include <vector>

namespace diphase {

class AccurateSum {
public:
  /// Knuth's error-free addition.
  void add(double term) {
    const double sum = high_ + term;
    const double taken = sum - high_;
    low_ += (high_ - (sum - taken)) + (term - taken);
    high_ = sum;
  }

  /// All ranks call it together.
  [[nodiscard]] double over_all_ranks() const {
    AccurateSum total;
    for (const auto& part : ranks::exchange(std::vector(ranks::count(), std::vector{high_, low_}))) {
      total.add(part[0]);
      total.add(part[1]);
    }
    return total.high_ + total.low_;
  }

private:
  double high_ = 0.0;
  double low_ = 0.0;
};

} // namespace diphase
