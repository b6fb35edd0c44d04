// The closure of one phase with any equation of state.
#pragma once

#include "common/thermo/boiling_fluid.hpp"
#include "common/thermo/closure.hpp"
#include "common/thermo/temperature_search.hpp"

namespace diphase {

class IteratedFluid {
public:
  static constexpr int phase_count = 1;
  static constexpr int guess_count = 1; ///< The temperature.
  static constexpr const char* condition = "the fluid has a state, short of its spinodal";

  explicit IteratedFluid(std::span<const Phase> phases)
      : search_(phases), boiling_(std::make_shared<BoilingFluid>(phases.front())) {}

  // As in IteratedMixture.
  void find_pressures(ConstBatch densities, const double* internal_energies, Batch guesses,
                      double* pressures) const;
  void find_states(ConstBatch densities, const double* pressures, Batch guesses, Batch states) const;

private:
  BatchSearch<1, TemperatureSearch> search_;
  std::shared_ptr<BoilingFluid> boiling_;
};

} // namespace diphase
