// What the residuals need at each node, derived once from a conserved state.
#pragma once

#include "common/flow/hoop_flux.hpp"

#include <diphase/capabilities/internal_energy_form.hpp>
#include <diphase/mesh.hpp>
#include <diphase/pointwise/flow_packs.hpp>
#include <diphase/simd/point_table.hpp>

#include <vector>

namespace diphase {

/// With an InternalEnergyForm, the internal energy e takes the place of the total energy, and e u that of its flux.
template <int Dim>
struct NodalVariable {
  Vector<Pack, Dim> flux;
  Pack value;
  Pack rate; ///< The change that the predictor found, over the step.
};

/// Where the rows of a NodalState hold each quantity. They start with a NodalVariable for each variable.
struct NodalColumns {
  NodalColumns(const Model& model, const InternalEnergyForm* form, const Geometry& geometry);

  [[nodiscard]] int variable(int number) const { return number * (dimension + 2); }
  [[nodiscard]] int value(int number) const { return variable(number) + dimension; }
  [[nodiscard]] int auxiliary_flux(int number) const { return auxiliary_fluxes + number * dimension; }

  int dimension;
  int primitive;
  int speed; ///< Of the fastest wave. It is the sum of the next two.
  int drift;
  int spread;
  int coefficients; ///< Of the non-conservative products.
  int auxiliary_fluxes;
  int total_energy_flux;
  int hoop_fluxes; ///< One for each of `vectors_of_flux`, unless the body is plane.
  int width;
};

class NodalState {
public:
  NodalState(const Model& model, const InternalEnergyForm* form, const Mesh& mesh);

  /// Refreshes the ghosts of `conserved` on the way. The rates are those since `earlier`, if that is given. Its
  /// conserved states must still be as they were.
  void update(Batch conserved, const NodalState* earlier, double step);

  [[nodiscard]] ConstBatch conserved() const { return conserved_; }
  [[nodiscard]] const double* column(int number) const { return rows_.column(number); }
  [[nodiscard]] const double* primitive(Index node) const { return rows_.row(node) + columns_.primitive; }

private:
  void derive(ConstBatch conserved, Index first, const NodalState* earlier, double step);
  void switch_to_internal_energy(Index count);

  const Model& model_;
  const InternalEnergyForm* form_;
  const Ownership& nodes_;
  NodalColumns columns_;
  PointTable rows_;
  // What a later state takes its rates from, without a pass over all the rows.
  ConstBatch conserved_;
  Buffer internal_energies_;

  // For one batch.
  Buffer values_;
  Buffer rates_;
  Buffer primitive_;
  Buffer fluxes_;
  Buffer coefficients_;
  Buffer total_energy_flux_;
  Buffer cones_;
  Buffer speeds_;
  std::optional<HoopFlux> hoop_;
  Buffer hoop_fluxes_;
  std::vector<const double*> sources_; ///< Of each column, among those.
};

} // namespace diphase
