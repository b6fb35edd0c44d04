#include "nodal_state.hpp"

#include "common/stepping/wave_speeds.hpp"

namespace diphase {
namespace {

/// The rows of so many nodes stay in the first-level cache while they are filled.
constexpr Index nodes_at_once = 64;

} // namespace

NodalColumns::NodalColumns(const Model& model, const InternalEnergyForm* form, const Geometry& geometry)
    : dimension(model.dimension()), primitive(variable(model.width())), speed(primitive + model.width()),
      drift(speed + 1), spread(speed + 2), coefficients(speed + 3),
      auxiliary_fluxes(coefficients + static_cast<int>(model.variables().products.size())),
      total_energy_flux(auxiliary_flux(model.variables().auxiliary.width())),
      hoop_fluxes(total_energy_flux + (form != nullptr ? dimension : 0)),
      width(hoop_fluxes + (geometry.is_plane() ? 0 : static_cast<int>(vectors_of_flux(model).size()))) {}

NodalState::NodalState(const Model& model, const InternalEnergyForm* form, const Mesh& mesh)
    : model_(model), form_(form), nodes_(mesh.elements().vertices), columns_(model, form, mesh.geometry()),
      rows_(nodes_.size(), columns_.width), internal_energies_(form != nullptr ? nodes_.size() : 0, 1),
      values_(nodes_at_once, model.width()), rates_(nodes_at_once, model.width()),
      primitive_(nodes_at_once, model.width()), fluxes_(nodes_at_once, model.dimension() * model.flux_width()),
      coefficients_(nodes_at_once, static_cast<int>(model.variables().products.size())),
      total_energy_flux_(nodes_at_once, form != nullptr ? model.dimension() : 0),
      cones_(nodes_at_once, model.dimension() + 1), speeds_(nodes_at_once, 2),
      hoop_fluxes_(nodes_at_once, columns_.width - columns_.hoop_fluxes) {
  const auto add_flux = [&](int component) {
    for (int axis = 0; axis < model.dimension(); ++axis) {
      sources_.push_back(fluxes_[axis * model.flux_width() + component]);
    }
  };
  const auto add_all = [&](const Buffer& batch) {
    for (int component = 0; component < batch.width(); ++component) {
      sources_.push_back(batch[component]);
    }
  };
  for (int variable = 0; variable < model.width(); ++variable) {
    add_flux(variable);
    sources_.insert(sources_.end(), {values_[variable], rates_[variable]});
  }
  add_all(primitive_);
  add_all(speeds_);
  sources_.push_back(cones_[model.dimension()]);
  add_all(coefficients_);
  for (int component = model.width(); component < model.flux_width(); ++component) {
    add_flux(component);
  }
  add_all(total_energy_flux_);
  add_all(hoop_fluxes_);
  if (hoop_fluxes_.width() > 0) {
    hoop_.emplace(model);
  }
}

void NodalState::update(Batch conserved, const NodalState* earlier, double step) {
  conserved_ = conserved;
  const auto derive_all = [&](Index from, Index to) {
    for (Index first = from; first < to; first += nodes_at_once) {
      derive(conserved.slice(first, std::min(nodes_at_once, to - first)), first, earlier, step);
    }
  };
  nodes_.update_ghosts(conserved, [&] { derive_all(0, nodes_.owned()); });
  derive_all(nodes_.owned(), nodes_.size());
}

[[gnu::flatten]] void NodalState::derive(ConstBatch conserved, Index first, const NodalState* earlier,
                                         double step) {
  const Index count = conserved.size();
  const Batch states = primitive_.first(count);
  copy(conserved, values_);
  model_.to_primitive(conserved, states);
  model_.fluxes(states, fluxes_.first(count));
  model_.product_coefficients(states, coefficients_.first(count));
  model_.wave_cones(states, cones_.first(count));
  for (Index i = 0; i < count; i += lanes) {
    const Pack fastest = fastest_wave(cones_, i);
    store(speeds_[0] + i, fastest);
    store(speeds_[1] + i, fastest - load(cones_[columns_.dimension] + i));
  }
  if (hoop_) {
    copy(hoop_->evaluate(states), hoop_fluxes_);
  }
  if (form_ != nullptr) {
    switch_to_internal_energy(count);
    std::copy_n(values_[form_->energy], count, internal_energies_[0] + first);
  }
  if (earlier != nullptr) {
    for (int variable = 0; variable < values_.width(); ++variable) {
      const bool is_internal = form_ != nullptr && variable == form_->energy;
      const double* before = (is_internal ? earlier->internal_energies_[0] : earlier->conserved_[variable]) + first;
      store_exactly(rates_[variable], count, [=, now = values_[variable], inverse_step = 1.0 / step](Index i) {
        return (load(now + i) - load(before + i)) * inverse_step;
      });
    }
  }
  rows_.write(first, count, sources_);
}

void NodalState::switch_to_internal_energy(Index count) {
  double* energy = values_[form_->energy];
  for (int axis = 0; axis < columns_.dimension; ++axis) {
    store_exactly(energy, count,
                  [=, momentum = values_[form_->momentum + axis], velocity = primitive_[form_->velocity + axis]](
                      Index i) { return load(energy + i) - 0.5 * load(momentum + i) * load(velocity + i); });
  }
  for (int axis = 0; axis < columns_.dimension; ++axis) {
    double* flux = fluxes_[axis * model_.flux_width() + form_->energy];
    std::copy_n(flux, count, total_energy_flux_[axis]);
    store_exactly(flux, count, [=, velocity = primitive_[form_->velocity + axis]](Index i) {
      return load(energy + i) * load(velocity + i);
    });
  }
}

} // namespace diphase
