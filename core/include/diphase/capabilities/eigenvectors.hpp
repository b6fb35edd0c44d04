// A model's split of a small change of state into waves.
#pragma once

#include <diphase/batch.hpp>

#include <string_view>

namespace diphase {

/// Products with the eigenvectors of the flux Jacobian along a unit vector, at a primitive state.
/// One call may carry several vectors for each point, one after another in its components.
class Eigenvectors {
public:
  static constexpr std::string_view name = "eigenvectors";
  virtual ~Eigenvectors() = default;

  /// From changes of the conserved variables to the amplitudes of the waves.
  virtual void to_waves(ConstBatch primitive, ConstBatch directions, ConstBatch changes,
                        Batch amplitudes) const = 0;

  /// The speed of each wave, in the order of their amplitudes.
  virtual void speeds(ConstBatch primitive, ConstBatch directions, Batch speeds) const = 0;

  /// The inverse of `to_waves`.
  virtual void from_waves(ConstBatch primitive, ConstBatch directions, ConstBatch amplitudes,
                          Batch changes) const = 0;
};

} // namespace diphase
