// What the residuals need at each node, derived once from a conserved state.
#pragma once

#include "common/flow_packs.hpp"

#include <diphase/capabilities/internal_energy_form.hpp>
#include <diphase/model.hpp>
#include <diphase/ownership.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

struct NodalState {
  NodalState(const Model& model, Index nodes);

  /// Refreshes the ghosts of `conserved` on the way. With a form, the internal energy e takes the place of the
  /// total energy in `advanced`, and e u that of its flux in `fluxes`.
  void update(const Model& model, const InternalEnergyForm* form, const Ownership& nodes, Batch conserved);

  Buffer advanced; ///< The variables that the scheme advances.
  Buffer fluxes;
  Buffer coefficients; ///< Of the non-conservative products.
  Buffer total_energy_flux;
  Buffer primitive;
  Buffer cones;
  Buffer speed; ///< Of the fastest wave.
};

} // namespace diphase
