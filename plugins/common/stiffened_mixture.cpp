#include "common/stiffened_mixture.hpp"

#include <fmt/core.h>

namespace diphase {

StiffenedMixture::StiffenedMixture(std::span<const Phase> phases) {
  if (phases.size() != phase_count) {
    throw InputError(fmt::format("it needs two [[phases]], and the case has {}.", phases.size()));
  }
  for (const Phase& phase : phases) {
    if (!phase.eos->has_temperature()) {
      throw InputError(fmt::format("its phases share a temperature, so give 'cv' in the eos of '{}'.", phase.name));
    }
  }
  const std::array given{phases[0].eos->require<StiffenedGas>(), phases[1].eos->require<StiffenedGas>()};
  least_p_inf_ = std::min(given[0].p_inf, given[1].p_inf);
  for (int k = 0; k < phase_count; ++k) {
    gases_[k] = {given[k], given[k].gas_constant(), given[k].cp(), given[k].p_inf - least_p_inf_};
  }
}

} // namespace diphase
