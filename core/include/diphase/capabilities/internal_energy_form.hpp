// Lets a scheme advance a model's internal energy in place of its total energy.
#pragma once

#include <string_view>
#include <vector>

namespace diphase {

/// A model that offers this has one velocity u, one pressure p, and a total energy E = e + rho u^2 / 2.
/// Its energy equation is then also de/dt + div(e u) + p div u = 0. The members say where these lie.
struct InternalEnergyForm {
  static constexpr std::string_view name = "internal-energy-form";

  std::vector<int> masses; ///< The conserved components that add up to rho.
  int momentum;            ///< The first conserved component of rho u.
  int energy;              ///< The conserved component E.
  int velocity;            ///< The first primitive component of u.
  int pressure;            ///< The primitive component p.
};

} // namespace diphase
