// Brings two phases to one pressure, by moving the interface between them.
#pragma once

#include "common/thermo/pair_search.hpp"
#include "common/thermo/phase_fitter.hpp"

namespace diphase {

/// The phases work on each other at the final pressure: e_k* - e_k = -p* (alpha_k* - alpha_k). Neither can lose
/// entropy so. With H_k = m_k cv_k T_k, each then fills (gamma_k - 1) / gamma_k (alpha_k + H_k / (p* + p_inf_k)).
template <class Pair>
class MechanicalEquilibrium {
public:
  explicit MechanicalEquilibrium(const Pair& pair)
      : pair_(pair), yield_{1.0 / pair.gas(0).gamma, 1.0 / pair.gas(1).gamma},
        excess_{pair.gas(0).p_inf - pair.least_p_inf(), pair.gas(1).p_inf - pair.least_p_inf()} {}

  [[nodiscard]] SplitState<Pack> operator()(const SplitState<Pack>& state) const {
    const auto fraction = both_fractions(state.volume_fraction);
    const std::array push{(1.0 - yield_[0]) * pair_.heat(0, state), (1.0 - yield_[1]) * pair_.heat(1, state)};
    const Pack inverse_room = 1.0 / (yield_[0] * fraction[0] + yield_[1] * fraction[1]);
    const Pack stiffened =
        filling_pressure<Pack>({inverse_room * push[0], inverse_room * push[1]}, {excess_[0], excess_[1]});

    // The scarcer phase gives the change with more digits.
    const Mask by_first = fraction[0] < fraction[1];
    const Pack growth =
        select(by_first, push[0], push[1]) / (stiffened + select(by_first, excess_[0], excess_[1])) -
        select(by_first, yield_[0] * fraction[0], yield_[1] * fraction[1]);
    return pair_.at_pressure(state.partial_density, fraction[0] + select(by_first, growth, -growth),
                             stiffened - pair_.least_p_inf());
  }

private:
  Pair pair_;
  std::array<typename Pair::Number, 2> yield_;  ///< 1 / gamma
  std::array<typename Pair::Number, 2> excess_; ///< Of each p_inf over the smaller.
};

/// Each round relaxes the phases' fits, and fits them again where that leads.
struct ToMechanicalEquilibrium {
  SplitState<Pack> start;

  [[nodiscard]] SplitState<Pack> relaxed(const PairPoints& points) const {
    return MechanicalEquilibrium(FittedPair({FittedGas::at(points[0]), FittedGas::at(points[1])}))(start);
  }

  PairStates operator()(const PairPoints& points) const {
    const SplitState<Pack> end = relaxed(points);
    const auto next = [&](int k) {
      const auto& [state, at] = points[k];
      const Pack volume = both_fractions(end.volume_fraction)[k] / end.partial_density[k];
      const Pack heat = end.internal_energy[k] / end.partial_density[k] - at.energy -
                        points[k].energy_by_volume() * (volume - 1.0 / state.density);
      return DensityTemperature<Pack>{1.0 / volume, state.temperature + heat / at.heat_capacity};
    };
    return {next(0), next(1)};
  }
};

using MechanicalEquilibriumSearch = BatchSearch<2, PairSearch<ToMechanicalEquilibrium>>;

/// For any equations of state, from guesses of the phases' temperatures.
inline PairSearch<ToMechanicalEquilibrium> search_mechanical_equilibrium(const SplitState<Pack>& state,
                                                                         const std::array<Pack, 2>& temperature,
                                                                         const Mask& wanted) {
  const auto start = [&](int k) {
    return DensityTemperature<Pack>{state.partial_density[k] / both_fractions(state.volume_fraction)[k],
                                    temperature[k]};
  };
  return {{state}, {start(0), start(1)}, wanted, 1e-15 / (1.0 - state.volume_fraction)};
}

} // namespace diphase
