// Instantaneous mass transfer between a liquid and its vapour: Bacigaluppi et al., §3.4.
// The liquid loses mass where its Gibbs energy is the higher. The sign in (1) is the other way round.
#include "equilibrium.hpp"

#include "common/references.hpp"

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

class PhaseChange final : public Source {
public:
  PhaseChange(const Options& options, const Context& context)
      : states_(context.model.require<PhaseStates>()), swapped_(lists_vapour_first(context.phases)),
        equilibrium_(StiffenedMixture(liquid_first(std::array{context.phases[0], context.phases[1]})),
                     {.only_superheated = options.text("when") == "superheated",
                      .min_fraction = options.real("min_fraction"),
                      .trace = options.real("trace")}) {}

  [[nodiscard]] bool is_relaxation() const override { return true; }

  void apply(Interval /*interval*/, ConstBatch /*positions*/, Batch conserved) override {
    const Batch mixtures = mixtures_.first(conserved.size());
    const Batch masses = mixtures.components(0, 2);
    states_.read(conserved, mixtures);
    for (Index first = 0; first < mixtures.size(); first += lanes) {
      auto mixture = load<MixtureState<Pack>>(mixtures, first);
      mixture.partial_density = liquid_first(mixture.partial_density);
      store(masses, first, liquid_first(equilibrium_.relax(mixture, first_lanes(mixtures.size() - first))));
    }
    states_.redistribute(masses, conserved);
  }

private:
  /// It is its own inverse.
  template <class Value>
  [[nodiscard]] std::array<Value, 2> liquid_first(const std::array<Value, 2>& pair) const {
    return swapped_ ? std::array{pair[1], pair[0]} : pair;
  }

  const PhaseStates& states_;
  bool swapped_;
  PhaseEquilibrium equilibrium_;
  Buffer mixtures_{batch_size, width_of<MixtureState<Pack>>};
};

std::vector<Plugin> plugins() {
  return {declare<Source, PhaseChange>(
      {.name = "phase-change",
       .summary = "Brings a liquid and its vapour to equal Gibbs energies at once.",
       .reference = references::bacigaluppi_four_equation,
       .options = {{.name = "when",
                    .type = Option::Type::text,
                    .default_value = "superheated",
                    .choices = {"superheated", "always"},
                    .help = "Whether it acts only where the liquid is above its boiling point, or condenses too."},
                   {.name = "min_fraction",
                    .default_value = 0.0,
                    .range = {0.0, 0.5},
                    .help = "It acts only where each phase has at least this volume fraction."},
                   {.name = "trace",
                    .default_value = 1e-8,
                    .range = {0.0, 1e-3, true},
                    .help = "The volume fraction left of a phase that evaporates or condenses completely."}},
       .needs = {{Kind::model, PhaseStates::name}, {Kind::eos, StiffenedGas::name}},
       .claims = {.conservative = true, .invariants = {"momentum"}},
       .trials = {R"(
  options.when = "always"
  model = "four-equation"
  phases = [{ name = "liquid", material = "water-liquid" }, { name = "vapour", material = "water-vapour" }]
  states = [{ pressure = 1e5, temperature = 400, vapour.volume_fraction = 0.01 },
            { pressure = 3e5, temperature = 380, vapour.volume_fraction = 0.99 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
