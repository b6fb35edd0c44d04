// Mass transfer between a liquid and its vapour: Bacigaluppi et al., §3.4, and Wakimura et al., (44c).
// The liquid loses mass where its Gibbs energy is the higher. The sign in (1) is the other way round.
#include "equilibrium.hpp"
#include "real_fluids.hpp"

#include "common/options/citations.hpp"
#include "common/options/trials.hpp"
#include "common/thermo/any_eos.hpp"
#include "common/thermo/relaxation.hpp"

#include <diphase/source.hpp>

namespace diphase {
namespace {

/// The liquid is the stiffer phase.
bool lists_vapour_first(const std::vector<Phase>& phases) {
  const StiffenedMixture mixture(phases);
  if (mixture.gas(0).p_inf == mixture.gas(1).p_inf) {
    throw InputError("it takes the phase with the larger p_inf as the liquid, but both have the same. Give it a "
                     "liquid and its vapour, or remove this source.");
  }
  return mixture.gas(0).p_inf < mixture.gas(1).p_inf;
}

/// Holds the equilibrium, which wants the liquid first.
class PhaseChange : public Relaxation {
protected:
  PhaseChange(const Options& options, const Context& context, const PhaseEquilibrium::Rules& rules)
      : Relaxation(options), liquid(lists_vapour_first(context.phases) ? 1 : 0),
        equilibrium(StiffenedMixture(liquid_first(std::array{context.phases[0], context.phases[1]})), rules) {}

  [[nodiscard]] std::array<Pack, 2> relaxed_masses(const std::array<Pack, 2>& masses, const Pack& energy,
                                                   const Mask& wanted) const {
    return liquid_first(equilibrium.relax({liquid_first(masses), energy}, wanted));
  }

  int liquid;
  PhaseEquilibrium equilibrium;

private:
  /// It is its own inverse.
  template <class Value>
  [[nodiscard]] std::array<Value, 2> liquid_first(const std::array<Value, 2>& pair) const {
    return {pair[liquid], pair[1 - liquid]};
  }
};

PhaseEquilibrium::Rules rules_of(const Options& options) {
  return {.only_superheated = options.text("when") == "superheated",
          .min_fraction = options.real("min_fraction"),
          .trace = options.real("trace")};
}

/// For a model whose phases always share their pressure and temperature.
class MixturePhaseChange final : public PhaseChange {
public:
  MixturePhaseChange(const Options& options, const Context& context)
      : PhaseChange(options, context, rules_of(options)), states_(context.model.require<PhaseStates>()) {}

  void apply(Interval interval, ConstBatch /*positions*/, Batch conserved) override {
    const double share = progress(interval);
    const Batch mixtures = mixtures_.first(conserved.size());
    const Batch masses = mixtures.components(0, 2);
    states_.read(conserved, mixtures);
    for (Index first = 0; first < mixtures.size(); first += lanes) {
      const auto [mass, energy] = load<MixtureState<Pack>>(mixtures, first);
      store(masses, first,
            part_way(mass, relaxed_masses(mass, energy, first_lanes(mixtures.size() - first)), share));
    }
    states_.redistribute(masses, conserved);
  }

private:
  const PhaseStates& states_;
  Buffer mixtures_{batch_size, width_of<MixtureState<Pack>>};
};

/// For a model whose phases need not. The rules then look at the present volumes, and at the liquid's own
/// temperature. Where they let it act, pressures and temperatures become equal too.
class SplitPhaseChange final : public PhaseChange {
public:
  SplitPhaseChange(const Options& options, const Context& context)
      : PhaseChange(options, context, {false, 0.0, options.real("trace")}), rules_(rules_of(options)),
        access_(context.model.require<PhaseSplit>()), pair_(context.phases), mixture_(context.phases) {}

  void apply(Interval interval, ConstBatch /*positions*/, Batch conserved) override {
    const double share = progress(interval);
    access_.update(conserved, [&](const SplitState<Pack>& state, const Mask& in_use) {
      const Mask wanted = in_use && acts_on(state);
      if (!any(wanted)) {
        return state;
      }
      const auto masses = relaxed_masses(state.partial_density, sum(state.internal_energy), wanted);
      return select(wanted, towards_thermal_equilibrium(pair_, mixture_, state, masses, share), state);
    });
  }

private:
  [[nodiscard]] Mask acts_on(const SplitState<Pack>& state) const {
    const auto fraction = both_fractions(state.volume_fraction);
    const Mask is_mixed = min(fraction[0], fraction[1]) >= rules_.min_fraction;
    if (!any(is_mixed)) {
      return is_mixed;
    }
    const int gas = 1 - liquid;
    const Pack pressure =
        pair_.partial_pressure(gas, state.partial_density[gas], fraction[gas], state.internal_energy[gas]) /
        fraction[gas];
    const Pack temperature = pair_.heat(liquid, state) / (pair_.gas(liquid).cv * state.partial_density[liquid]);
    const Mask is_possible = is_mixed && equilibrium.is_subcritical(pressure);
    return rules_.only_superheated ? is_possible && equilibrium.affinity(pressure, temperature) < 0.0 : is_possible;
  }

  PhaseEquilibrium::Rules rules_;
  SplitAccess access_;
  StiffenedPair pair_;
  StiffenedMixture mixture_;
};

std::unique_ptr<Source> make_phase_change(const Options& options, const Source::Context& context) {
  if (!are_stiffened_gases(context.phases)) {
    return make_real_phase_change(options, context, rules_of(options));
  }
  if (const StiffenedMixture mixture(context.phases);
      mixture.gas(0).q_prime == 0.0 && mixture.gas(1).q_prime == 0.0) {
    warn(options.where(),
         "neither phase has the entropy constant 'q_prime', so their boiling point is arbitrary. Give a "
         "liquid and its own vapour, such as 'water-liquid' and 'water-vapour', or remove this source.");
  }
  if (context.model.find<PhaseSplit>() != nullptr) {
    return std::make_unique<SplitPhaseChange>(options, context);
  }
  return std::make_unique<MixturePhaseChange>(options, context);
}

std::vector<Plugin> plugins() {
  return {declare<Source>(
      {.name = "phase-change",
       .summary = "Brings a liquid and its vapour to equal Gibbs energies.",
       .reference = citations::bacigaluppi_four_equation,
       .options = {{.name = "when",
                    .type = Option::Type::text,
                    .default_value = "superheated",
                    .choices = {"superheated", "always"},
                    .help = "Whether it acts only where the liquid is above its boiling point, or everywhere."},
                   {.name = "min_fraction",
                    .default_value = 0.0,
                    .range = {0.0, 0.5},
                    .help = "It acts only where each phase has at least this volume fraction."},
                   {.name = "trace",
                    .default_value = 1e-8,
                    .range = {0.0, 1e-3, true},
                    .help = "The volume fraction left of a phase that evaporates or condenses completely."},
                   Relaxation::rate_option()},
       .needs = {{Kind::model, PhaseStates::name, {PhaseSplit::name}}},
       .claims = {.conservative = true, .invariants = {"momentum"}},
       .trials = {R"(
  options.when = "always"
  model = "four-equation"
  phases = [{ name = "liquid", material = "water-liquid" }, { name = "vapour", material = "water-vapour" }]
  states = [{ pressure = 1e5, temperature = 400, vapour.volume_fraction = 0.01 },
            { pressure = 3e5, temperature = 380, vapour.volume_fraction = 0.99 }])",
                  trials::unequal_phases + "options.when = 'always'", trials::unequal_phases + "options.rate = 500",
                  trials::real_phases + "options.when = 'always'"}},
      make_phase_change)};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
