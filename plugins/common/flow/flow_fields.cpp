#include "common/flow/flow_fields.hpp"

#include <numeric>

namespace diphase {

FlowVariables locate_flow(int dimension, int masses, int energies) {
  FlowVariables flow{.masses = std::vector<int>(masses),
                     .energies = std::vector<int>(energies),
                     .momentum = masses,
                     .velocity = masses,
                     .pressure = masses + dimension};
  std::iota(flow.masses.begin(), flow.masses.end(), 0);
  std::iota(flow.energies.begin(), flow.energies.end(), masses + dimension);
  return flow;
}

Variables describe_flow(int dimension, const FlowQuantities& quantities) {
  const auto joined = [&](std::initializer_list<std::vector<Quantity>> lists) {
    std::vector<Quantity> all;
    for (const auto& list : lists) {
      all.insert(all.end(), list.begin(), list.end());
    }
    return Layout(dimension, all);
  };
  const FlowVariables flow = locate_flow(dimension, static_cast<int>(quantities.masses.size()),
                                         static_cast<int>(quantities.energies.size()));
  const std::vector<Quantity> density{{"density", "kg/m³"}};
  const std::vector<Quantity> momentum{{"momentum", "kg/(m² s)", true}};
  const std::vector<Quantity> motion{{"velocity", "m/s", true}, {"pressure", "Pa"}};
  std::vector<Total> rates{{"mass_flow", flow.masses}, {"energy_flow", flow.energies}};
  for (int axis = 0; axis < dimension; ++axis) {
    rates.push_back({std::string("force_") + axis_names[axis], {flow.momentum + axis}});
  }
  return {.conserved = joined({quantities.masses, momentum, quantities.energies, quantities.more_conserved}),
          .primitive = joined({quantities.masses, motion, quantities.more_primitive}),
          .fields = joined({density, motion, quantities.more_fields}),
          .totals = {{"mass", flow.masses}, {"energy", flow.energies}},
          .boundary_rates = rates,
          .compared = {"density", "velocity", "pressure"},
          .watched = {"density", "pressure"}};
}

} // namespace diphase
