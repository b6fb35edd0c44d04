// Lets a scheme advance a model's internal energy in place of its total energy.
#pragma once

#include <diphase/capabilities/flow_variables.hpp>

namespace diphase {

/// With E = e + rho u^2 / 2, the model's energy equation is also de/dt + div(e u) + p div u = 0.
struct InternalEnergyForm : FlowVariables {
  static constexpr std::string_view name = "internal-energy-form";

  explicit InternalEnergyForm(const FlowVariables& flow) : FlowVariables(flow), energy(flow.energies.at(0)) {}

  int energy; ///< The one conserved component of E.
};

} // namespace diphase
