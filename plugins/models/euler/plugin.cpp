// The Euler equations of one fluid: common/single_velocity_flow.hpp with a single phase.
#include "common/single_velocity_flow.hpp"
#include "common/state_solver.hpp"

#include <fmt/core.h>

namespace diphase {
namespace {

/// Bacigaluppi et al., (8).
struct PureStiffenedGas {
  static constexpr int phase_count = 1;
  template <class Real>
  using Density = std::array<Real, 1>;

  StiffenedGas gas;
  double energy_by_pressure = 1.0 / (gas.gamma - 1.0);

  template <class Real>
  [[nodiscard]] Real pressure(const Density<Real>& density, const Real& internal_energy) const {
    return (gas.gamma - 1.0) * (internal_energy - density[0] * gas.q) - gas.gamma * gas.p_inf;
  }

  template <class Real>
  [[nodiscard]] auto has_pressure(const Density<Real>& density, const Real& internal_energy) const {
    return pressure(density, internal_energy) + gas.p_inf > 0.0;
  }

  template <class Real>
  [[nodiscard]] Acoustics<Real> acoustics(const Density<Real>& density, const Real& pressure) const {
    return {.internal_energy = energy_by_pressure * (pressure + gas.gamma * gas.p_inf) + density[0] * gas.q,
            .sound_speed = sqrt(gas.gamma * (pressure + gas.p_inf) / density[0])};
  }

  template <class Real>
  [[nodiscard]] EnergyDerivatives<Real, 1> energy_derivatives(const Density<Real>& /*density*/,
                                                              const Real& /*pressure*/) const {
    return {{Real(gas.q)}, Real(energy_by_pressure)};
  }

  template <class Real>
  [[nodiscard]] Real temperature(const Density<Real>& density, const Real& pressure) const {
    return (pressure + gas.p_inf) / (gas.gas_constant() * density[0]);
  }
};

const Eos& only_eos(const std::vector<Phase>& phases) {
  if (phases.size() != 1) {
    throw InputError(
        fmt::format("it needs exactly one entry under [[phases]], and the case has {}.", phases.size()));
  }
  return *phases.front().eos;
}

template <int Dim>
class Euler : public SingleVelocityFlow<Dim, PureStiffenedGas> {
  using Flow = SingleVelocityFlow<Dim, PureStiffenedGas>;

public:
  template <class Real>
  using Primitive = typename Flow::template Primitive<Real>;

  Euler(const Options& /*options*/, const std::vector<Phase>& phases)
      : Flow({only_eos(phases).require<StiffenedGas>()}), has_temperature_(only_eos(phases).has_temperature()),
        solver_(phases) {}

  [[nodiscard]] Variables variables() const {
    std::vector<Quantity> fields;
    if (has_temperature_) {
      fields.push_back({"temperature", "K"});
    }
    return Flow::flow_variables({{"density", "kg/m³"}}, fields);
  }

  template <class Real>
  struct Fields {
    typename Flow::template FlowFields<Real> flow;
    Real temperature;
  };

  [[nodiscard]] Fields<Pack> fields(const Primitive<Pack>& state) const {
    return {Flow::flow_fields(state), this->closure().temperature(state.mass, state.pressure)};
  }

  [[nodiscard]] Fields<Pack> field_scales(const Primitive<Pack>& state) const {
    return {this->flow_scales(state), fields(state).temperature};
  }

  [[nodiscard]] Primitive<double> state_from(const GivenFields& given) const {
    const StateSolver::State state = solver_.solve(given);
    return {{state.partial_density[0]}, Flow::given_velocity(given), state.pressure};
  }

private:
  bool has_temperature_;
  StateSolver solver_;
};

std::vector<Plugin> plugins() {
  return {declare_model<Euler, HllcFlux, HllcWaves, WaveCurves, Eigenvectors, FlowVariables, InternalEnergyForm>(
      {.name = "euler", .summary = "One inviscid fluid.", .needs = {{Kind::eos, StiffenedGas::name}}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
