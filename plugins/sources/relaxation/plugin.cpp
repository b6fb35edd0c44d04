// Mechanical and thermal relaxation of two phases: Wakimura et al., (44a) and (44b), who cite Pelanti and Shyue
// for the operators. Both keep each phase's mass, the momentum and the total energy.
#include "common/references.hpp"
#include "common/relaxation.hpp"
#include "common/trials.hpp"

namespace diphase {
namespace {

/// The phases work on each other at the final pressure: e_k* - e_k = -p* (alpha_k* - alpha_k). Neither can lose
/// entropy so. With H_k = m_k cv_k T_k, each then fills (gamma_k - 1) / gamma_k (alpha_k + H_k / (p* + p_inf_k)).
class PressureRelaxation final : public Relaxation {
public:
  PressureRelaxation(const Options& options, const Context& context)
      : Relaxation(options), access_(context.model.require<PhaseSplit>()), pair_(context.phases),
        rewarmed_(context.registry.fallback_counter("rewarmed_phases")) {
    for (int k = 0; k < 2; ++k) {
      yield_[k] = 1.0 / pair_.gas(k).gamma;
      excess_[k] = pair_.gas(k).p_inf - pair_.least_p_inf();
    }
  }

  void apply(Interval interval, ConstBatch /*positions*/, Batch conserved) override {
    const double share = progress(interval);
    access_.update(conserved, [&](const SplitState<Pack>& state, const Mask& in_use) {
      return part_way(state, equilibrium(rewarmed(state, in_use)), share);
    });
  }

private:
  /// A phase that a stage has left with less than no heat gets as much above zero, from the other.
  SplitState<Pack> rewarmed(SplitState<Pack> state, const Mask& in_use) {
    const std::array heat{pair_.heat(0, state), pair_.heat(1, state)};
    const Pack least = min(heat[0], heat[1]);
    const Mask is_cold = least <= 0.0 && in_use;
    if (any(is_cold)) {
      for_each_lane(is_cold, [&](Index /*lane*/) { ++rewarmed_; });
      const Pack round_off = 1e-14 * min(abs(state.internal_energy[0]), abs(state.internal_energy[1]));
      const Pack gift = min(max(-least, round_off), 0.5 * sum(heat)) - least;
      const Pack to_first = select(is_cold, select(heat[0] < heat[1], gift, -gift), 0.0);
      state.internal_energy = {state.internal_energy[0] + to_first, state.internal_energy[1] - to_first};
    }
    return state;
  }

  [[nodiscard]] SplitState<Pack> equilibrium(const SplitState<Pack>& state) const {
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

  SplitAccess access_;
  StiffenedPair pair_;
  std::array<double, 2> yield_{};  ///< 1 / gamma
  std::array<double, 2> excess_{}; ///< Of each p_inf over the smaller.
  std::int64_t& rewarmed_;
};

class TemperatureRelaxation final : public Relaxation {
public:
  TemperatureRelaxation(const Options& options, const Context& context)
      : Relaxation(options), access_(context.model.require<PhaseSplit>()), pair_(context.phases),
        mixture_(context.phases) {}

  void apply(Interval interval, ConstBatch /*positions*/, Batch conserved) override {
    const double share = progress(interval);
    access_.update(conserved, [&](const SplitState<Pack>& state, const Mask& /*in_use*/) {
      return towards_thermal_equilibrium(pair_, mixture_, state, state.partial_density, share);
    });
  }

private:
  SplitAccess access_;
  StiffenedPair pair_;
  StiffenedMixture mixture_;
};

Declaration relaxation(const char* name, const char* summary) {
  return {.name = name,
          .summary = summary,
          .reference = references::wakimura,
          .options = {Relaxation::rate_option()},
          .needs = {{Kind::model, PhaseSplit::name}, {Kind::eos, StiffenedGas::name}},
          .splitting = "per-stage",
          .claims = {.conservative = true, .invariants = {"momentum", "liquid.partial_density"}},
          .trials = {trials::unequal_phases, trials::unequal_phases + "options.rate = 500"}};
}

std::vector<Plugin> plugins() {
  return {declare<Source, PressureRelaxation>(
              relaxation("pressure-relaxation", "Brings two phases to one pressure, with no flow of heat.")),
          declare<Source, TemperatureRelaxation>(
              relaxation("temperature-relaxation", "Brings two phases to one pressure and one temperature."))};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
