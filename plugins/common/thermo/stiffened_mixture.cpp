#include "common/thermo/stiffened_mixture.hpp"

#include "common/thermo/phase_count.hpp"

namespace diphase {

StiffenedMixture::StiffenedMixture(std::span<const Phase> phases) {
  with_temperatures(with_count(phases, phase_count));
  const std::array given{phases[0].eos->require<StiffenedGas>(), phases[1].eos->require<StiffenedGas>()};
  least_p_inf_ = std::min(given[0].p_inf, given[1].p_inf);
  for (int k = 0; k < phase_count; ++k) {
    gases_[k] = {given[k], given[k].gas_constant(), given[k].cp(), given[k].p_inf - least_p_inf_};
  }
}

} // namespace diphase
