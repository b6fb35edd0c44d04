// Two phases at one velocity, pressure and temperature: Bacigaluppi et al., (1), without its mass transfer.
// It is common/single_velocity_flow.hpp with the closure (7).
#include "common/any_eos.hpp"
#include "common/iterated_mixture.hpp"
#include "common/phase_count.hpp"
#include "common/references.hpp"
#include "common/single_velocity_flow.hpp"
#include "common/state_solver.hpp"
#include "common/stiffened_mixture.hpp"

namespace diphase {
namespace {

template <int Dim, class Closure>
class FourEquation : public SingleVelocityFlow<Dim, Closure> {
  using Flow = SingleVelocityFlow<Dim, Closure>;

public:
  template <class Real>
  using Conserved = typename Flow::template Conserved<Real>;
  template <class Real>
  using Primitive = typename Flow::template Primitive<Real>;
  template <class Real>
  using PrimitiveInput = typename Flow::template PrimitiveInput<Real>;

  FourEquation(const Options& /*options*/, const std::vector<Phase>& phases)
      : Flow(Closure(with_temperatures(with_count(phases, 2)))), names_{phases[0].name, phases[1].name},
        solver_(phases) {}

  [[nodiscard]] Variables variables() const {
    std::vector<Quantity> masses;
    std::vector<Quantity> fields{{"temperature", "K"}};
    for (const std::string& name : names_) {
      masses.push_back({name + ".partial_density", "kg/m³"});
      fields.insert(fields.end(),
                    {{name + ".volume_fraction"}, {name + ".mass_fraction"}, {name + ".density", "kg/m³"}});
    }
    Variables result = Flow::flow_variables(masses, fields);
    result.watched.push_back(names_[0] + ".mass_fraction");
    result.plotted = {"density",
                      "velocity",
                      "pressure",
                      "temperature",
                      names_[1] + ".volume_fraction",
                      names_[1] + ".mass_fraction"};
    return result;
  }

  template <class Real>
  struct Fields {
    struct OfPhase {
      Real volume_fraction;
      Real mass_fraction;
      Real density;
    };
    FlowFields<Real, Dim> flow;
    Real temperature;
    std::array<OfPhase, 2> phases;
  };

  template <class Real>
  [[nodiscard]] Fields<Real> fields(const PrimitiveInput<Real>& state) const {
    const auto mixture = this->thermal(state);
    const std::array volume{state.mass[0] * mixture.specific_volume[0], state.mass[1] * mixture.specific_volume[1]};
    const auto of_phase = [&](int k) -> typename Fields<Real>::OfPhase {
      // Each fraction is a part over its sum, so that round-off cannot take it past 1.
      return {volume[k] / sum(volume), state.mass[k] / sum(state.mass), 1.0 / mixture.specific_volume[k]};
    };
    return {Flow::flow_fields(state), mixture.temperature, {of_phase(0), of_phase(1)}};
  }

  template <class Real>
  [[nodiscard]] Fields<Real> field_scales(const PrimitiveInput<Real>& state) const {
    Fields<Real> scales = fields(state);
    scales.flow = this->natural_scales(state);
    return scales;
  }

  [[nodiscard]] auto state_from(const GivenFields& given) const { return Flow::initial_state(solver_, given); }

  template <class Real>
  [[nodiscard]] MixtureState<Real> mixture(const Conserved<Real>& state) const {
    return {state.mass, state.internal_energy()};
  }

  template <class Real>
  [[nodiscard]] Conserved<Real> redistribute(const Conserved<Real>& state,
                                             const std::array<Real, 2>& partial_densities) const {
    return {partial_densities, state.momentum, state.energy};
  }

private:
  std::array<std::string, 2> names_;
  StateSolver solver_;
};

template <int Dim>
using ClosedFourEquation = FourEquation<Dim, StiffenedMixture>;
template <int Dim>
using IteratedFourEquation = FourEquation<Dim, IteratedMixture>;

std::vector<Plugin> plugins() {
  return {declare_model_for_any_eos<ClosedFourEquation, IteratedFourEquation, HllcFlux, HllcWaves, WaveCurves,
                                    Eigenvectors, FlowVariables, InternalEnergyForm, AcousticSplit, PhaseStates>(
      {.name = "frozen-flow",
       .summary = "Two phases that share their velocity, pressure and temperature.",
       .reference = references::bacigaluppi_four_equation,
       .trials = {R"(
         phases = [{ name = "liquid", material = "water-liquid" }, { name = "gas", material = "air" }]
         states = [{ pressure = 1e7, temperature = 400, gas.volume_fraction = 1e-3 },
                   { pressure = 1e5, temperature = 300, gas.volume_fraction = 0.999 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
