#include "nodal_state.hpp"

#include "common/wave_speeds.hpp"

namespace diphase {
namespace {

void switch_to_internal_energy(const InternalEnergyForm& form, NodalState& state, Index first) {
  const int dimension = state.total_energy_flux.width();
  const auto velocity = [&](int axis) { return load(state.primitive[form.velocity + axis] + first); };
  Pack energy = load(state.advanced[form.energy] + first);
  for (int axis = 0; axis < dimension; ++axis) {
    energy -= 0.5 * load(state.advanced[form.momentum + axis] + first) * velocity(axis);
  }
  store(state.advanced[form.energy] + first, energy);
  for (int axis = 0; axis < dimension; ++axis) {
    double* flux = state.fluxes[axis * state.fluxes.width() / dimension + form.energy] + first;
    store(state.total_energy_flux[axis] + first, load(flux));
    store(flux, energy * velocity(axis));
  }
}

} // namespace

NodalState::NodalState(const Model& model, Index nodes)
    : advanced(nodes, model.width()), fluxes(nodes, model.dimension() * model.flux_width()),
      coefficients(nodes, static_cast<int>(model.variables().products.size())),
      total_energy_flux(nodes, model.dimension()), primitive(nodes, model.width()),
      cones(nodes, model.dimension() + 1), speed(nodes, 1) {}

void NodalState::update(const Model& model, const InternalEnergyForm* form, const Ownership& nodes,
                        Batch conserved) {
  const auto derive = [&](Index first, Index count) {
    const Batch states = primitive.view().slice(first, count);
    copy(conserved.slice(first, count), advanced.view().slice(first, count));
    model.to_primitive(conserved.slice(first, count), states);
    model.fluxes(states, fluxes.view().slice(first, count));
    model.product_coefficients(states, coefficients.view().slice(first, count));
    model.wave_cones(states, cones.view().slice(first, count));
    for (Index i = first; i < first + count; i += lanes) {
      store(speed[0] + i, fastest_wave(cones, i));
      if (form != nullptr) {
        switch_to_internal_energy(*form, *this, i);
      }
    }
  };
  nodes.update_ghosts(conserved, [&] { for_each_batch(nodes.owned(), derive); });
  for_each_batch(nodes.size() - nodes.owned(),
                 [&](Index first, Index count) { derive(nodes.owned() + first, count); });
}

} // namespace diphase
