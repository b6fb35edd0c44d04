// A model's repair of states that even a first-order update leaves inadmissible, through a stiff product.
#pragma once

#include <diphase/batch.hpp>

#include <string_view>

namespace diphase {

class LastResort {
public:
  static constexpr std::string_view name = "last-resort";
  virtual ~LastResort() = default;

  /// Takes conserved states from before and after the update. It changes only variables that are not conserved,
  /// and may fail to make a state admissible.
  virtual void repair(ConstBatch before, Batch after) const = 0;
};

} // namespace diphase
