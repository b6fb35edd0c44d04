// What the residuals need at each node, derived once from a conserved state.
#pragma once

#include <diphase/capabilities/internal_energy_form.hpp>
#include <diphase/model.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

/// The sum of the masses of a pack of states, or of changes of state.
inline Pack total_mass(const InternalEnergyForm& form, ConstBatch states, Index first) {
  Pack total(0.0);
  for (const int mass : form.masses) {
    total += load(states[mass] + first);
  }
  return total;
}

struct NodalState {
  NodalState(const Model& model, Index nodes);

  /// With a form, the internal energy e takes the place of the total energy in `advanced`, and e u that of
  /// its flux in `fluxes`.
  void update(const Model& model, const InternalEnergyForm* form, ConstBatch conserved);

  Buffer advanced; ///< The variables that the scheme advances.
  Buffer fluxes;
  Buffer total_energy_flux;
  Buffer primitive;
  Buffer cones;
  Buffer speed; ///< Of the fastest wave.
};

} // namespace diphase
