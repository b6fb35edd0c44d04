// The names of the interface-area model's variables, its fields, and the state that a case gives by fields.
#pragma once

#include "equations.hpp"

namespace diphase {

template <int Dim>
struct InterfaceArea<Dim>::Fields {
  struct OfPhase {
    Pack volume_fraction;
    Pack mass_fraction;
    Pack density;
    Pack pressure;
  };
  FlowFields<Pack, Dim> flow;
  std::array<OfPhase, 2> phases;
  Pack reference_area;
  Pack area_change;
};

template <int Dim>
Variables InterfaceArea<Dim>::variables() const {
  const auto of_phase = [&](int k, const char* field, const char* unit = "") {
    return Quantity{phases_.name(k) + field, unit};
  };
  const std::vector<Quantity> shared{of_phase(0, ".volume_fraction"), {"reference_area", "1/m"}};
  const Quantity area_change{"area_change", "1/m"};
  FlowQuantities quantities{{of_phase(0, ".partial_density", "kg/m³"), of_phase(1, ".partial_density", "kg/m³")},
                            {}};
  quantities.more_conserved = {shared[0], shared[1], {"pulsation", "kg^(2/3)/m³"}};
  for (int k = 0; k < 2; ++k) {
    quantities.more_fields.insert(quantities.more_fields.end(),
                                  {of_phase(k, ".volume_fraction"), of_phase(k, ".mass_fraction"),
                                   of_phase(k, ".density", "kg/m³"), of_phase(k, ".pressure", "Pa")});
  }
  quantities.more_fields.insert(quantities.more_fields.end(), {shared[1], area_change});
  Variables result = describe_flow(Dim, quantities);
  result.primitive = {Dim,
                      {of_phase(0, ".density", "kg/m³"),
                       of_phase(1, ".density", "kg/m³"),
                       {"velocity", "m/s", true},
                       shared[0],
                       shared[1],
                       area_change}};
  const auto is_energy = [](const Total& total) { return total.components.empty(); };
  std::erase_if(result.totals, is_energy);
  std::erase_if(result.boundary_rates, is_energy);
  result.conditions = {"partial densities > 0", "0 < volume fraction < 1", "xi area_change^2 < 9 rho c_frozen^2"};
  result.plotted = {"density",       "velocity", "pressure", shared[0].name, phases_.name(0) + ".pressure",
                    area_change.name};
  result.auxiliary = {Dim, {{"volume", "1"}}};
  result.products = {{.variable = places.fraction, .auxiliary = 0}};
  return result;
}

/// `pressure` is that of the phases, without the interface's part.
template <int Dim>
auto InterfaceArea<Dim>::fields(const State& state) -> Fields {
  const auto mass = state.masses();
  const auto of_phase = [&](int k, const Pack& fraction) -> typename Fields::OfPhase {
    return {fraction, mass[k] / sum(mass), state.density[k], state.phases.pressure[k]};
  };
  return {{sum(mass), state.velocity, mean(state.phases.pressure, state)},
          {of_phase(0, state.fraction), of_phase(1, 1.0 - state.fraction)},
          state.reference_area,
          state.area_change};
}

template <int Dim>
auto InterfaceArea<Dim>::field_scales(const State& state) const -> Fields {
  Fields scales = fields(state);
  scales.flow = flow_scales<Dim>(scales.flow.density, wave_cone(state).spread);
  scales.phases[0].pressure = state.phases.modulus[0];
  scales.phases[1].pressure = state.phases.modulus[1];
  scales.area_change = sqrt(scales.flow.pressure / constants_.xi);
  return scales;
}

template <int Dim>
auto InterfaceArea<Dim>::state_from(const GivenFields& given) const -> Primitive<double> {
  const auto [density, fraction] = phases_.solve(given);
  return {density, given_velocity<Dim>(given), fraction, given.find("reference_area").value_or(0.0),
          given.find("area_change").value_or(0.0)};
}

} // namespace diphase
