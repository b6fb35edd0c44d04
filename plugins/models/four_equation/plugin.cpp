// Two phases at one velocity, pressure and temperature: Bacigaluppi et al., (1), without its mass transfer.
// It is common/single_velocity_flow.hpp with the closure (7).
#include "common/any_eos.hpp"
#include "common/iterated_mixture.hpp"
#include "common/phase_count.hpp"
#include "common/references.hpp"
#include "common/single_velocity_flow.hpp"
#include "common/state_solver.hpp"
#include "common/stiffened_mixture.hpp"
#include "common/trace.hpp"

#include <diphase/capabilities/isothermal_stiffness.hpp>

namespace diphase {
namespace {

/// There is none if a phase may be either liquid or vapour.
std::optional<IsothermalStiffness> find_stiffness(const std::vector<Phase>& phases) {
  IsothermalStiffness stiffness{};
  for (int k = 0; k < 2; ++k) {
    const Eos& eos = *phases[k].eos;
    if (eos.liquid_density()) {
      return std::nullopt;
    }
    const auto [density, temperature] = eos.typical_state();
    const Properties<double> at = Substance(eos).properties(density, temperature);
    const auto* gas = eos.find<StiffenedGas>();
    stiffness.p_inf[k] =
        gas != nullptr ? gas->p_inf : std::max(density * at.pressure_by_density - at.pressure, 0.0);
  }
  return stiffness;
}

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
        solver_(phases), stiffness_(find_stiffness(phases)) {}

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

  /// A liquid without any gas would meet a rarefaction with a negative pressure, at which the closed forms have no
  /// state. So it gets a trace, which can expand. The iterated closure needs none.
  [[nodiscard]] auto state_from(const GivenFields& given) const {
    auto state = Flow::initial_state(solver_, given);
    auto& mass = state.primitive.mass;
    for (int k = 0; k < 2 && stiffness_ && !Flow::iterates; ++k) {
      const double density = state.guesses[1 + k];
      if (mass[k] == 0.0 && stiffness_->p_inf[k] < stiffness_->p_inf[1 - k]) {
        mass[k] = supplied_trace * density;
        mass[1 - k] *= 1.0 - supplied_trace;
        notice_.give();
      }
    }
    return state;
  }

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
  std::optional<IsothermalStiffness> stiffness_;
  TraceNotice notice_;
};

template <int Dim>
using ClosedFourEquation = FourEquation<Dim, StiffenedMixture>;
template <int Dim>
using IteratedFourEquation = FourEquation<Dim, IteratedMixture>;

std::vector<Plugin> plugins() {
  const Plugin plugin =
      declare_model_for_any_eos<ClosedFourEquation, IteratedFourEquation, HllcFlux, HllcWaves, WaveCurves,
                                Eigenvectors, FlowVariables, InternalEnergyForm, AcousticSplit, PhaseStates>(
          {.name = "four-equation",
           .summary = "Two phases that share their velocity, pressure and temperature.",
           .reference = references::bacigaluppi_four_equation,
           .trials = {R"(
         phases = [{ name = "liquid", material = "water-liquid" }, { name = "gas", material = "air" }]
         states = [{ pressure = 1e7, temperature = 400, gas.volume_fraction = 1e-3 },
                   { pressure = 1e5, temperature = 300, gas.volume_fraction = 0.999 }])"}});
  return {with_more_offers(plugin, [](Model& model, const Options& /*options*/, const Model::Context& context) {
    if (const auto stiffness = find_stiffness(context.phases)) {
      model.offer<IsothermalStiffness>(std::make_shared<IsothermalStiffness>(*stiffness));
    }
  })};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
