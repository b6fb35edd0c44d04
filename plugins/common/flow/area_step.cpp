#include "common/flow/area_step.hpp"

#include "common/flow/hoop_flux.hpp"

namespace diphase {

AreaStep::AreaStep(const Model& model)
    : model_(model), is_conserved_(model.flux_width(), false), states_(2, model.width()),
      fluxes_(2, model.flux_width()) {
  const std::vector<int> vectors = vectors_of_flux(model);
  for (int fluid = 0; fluid < std::ssize(fluids_of(model)); ++fluid) {
    isentropes_.emplace_back(model, fluid);
  }
  if (isentropes_.empty() && !vectors.empty()) {
    throw InputError("this model cannot pass a step in a duct. Let the area change by less than a sixth along each "
                     "cell, or use a model such as 'five-equation'.");
  }
  for (int k = 0; k < model.width(); ++k) {
    is_conserved_[k] = std::ranges::count(vectors, k) == 0 &&
                       std::ranges::count(model.variables().products, k, &Product::variable) == 0;
  }
}

double AreaStep::narrow_fluid(Isentrope& isentrope, const Side& side) {
  isentrope.start(states_, 0);
  const IsentropicState own = isentrope.origin();
  const double velocity = isentrope.velocity()[0];
  const double mass_flux = own.density * std::abs(velocity) * side.area / side.narrow_area;
  const auto square = [](double value) { return value * value; };
  const auto squared_speed = [&](const IsentropicState& at) { return square(velocity) - 2 * at.enthalpy; };
  const auto excess = [&](const IsentropicState& at) { return squared_speed(at) - square(mass_flux / at.density); };

  // A slow flow speeds up, at the cost of less than this pressure. A supersonic one slows down.
  const bool is_subsonic = std::abs(velocity) < own.sound_speed;
  const double limit = is_subsonic ? own.pressure - 4 * square(mass_flux) / own.density : HUGE_VAL;
  const IsentropicState narrowed = isentrope.first_zero(own.pressure, limit, [&](const IsentropicState& at) {
    return std::max(excess(at), (is_subsonic ? 1 : -1) * (squared_speed(at) - square(at.sound_speed)));
  });
  const bool is_choked = excess(narrowed) < -1e-9 * square(narrowed.sound_speed);
  const double passing = is_choked ? narrowed.density * std::sqrt(squared_speed(narrowed)) / mass_flux : 1.0;
  isentrope.write(narrowed, 1.0, {std::copysign(passing * mass_flux / narrowed.density, velocity), 0, 0}, states_,
                  1);

  const FlowVariables& flow = isentrope.flow();
  model_.to_conserved(states_.first(1), fluxes_.first(1).components(0, model_.width()));
  states_[flow.velocity][0] = passing * velocity;
  return side.area * own.sound_speed * (1.0 - passing) * fluxes_[flow.momentum][0];
}

void AreaStep::narrow(const Side& side, Batch primitive, Index point, Batch surplus) {
  for (int k = 0; k < surplus.width(); ++k) {
    surplus[k][0] = 0.0;
  }
  if (side.area == side.narrow_area) {
    return;
  }
  copy_point(primitive, point, states_, 0);
  copy_point(primitive, point, states_, 1);
  for (Isentrope& isentrope : isentropes_) {
    surplus[isentrope.flow().momentum][0] = narrow_fluid(isentrope, side);
  }
  copy_point(states_, 1, primitive, point);
  model_.fluxes(states_, fluxes_);
  for (int k = 0; k < surplus.width(); ++k) {
    surplus[k][0] +=
        is_conserved_[k] ? 0.0 : side.outward * (side.area * fluxes_[k][0] - side.narrow_area * fluxes_[k][1]);
  }
  // The phases of a fluid may work on each other, but their energies add up.
  for (const Isentrope& isentrope : isentropes_) {
    const FlowVariables& flow = isentrope.flow();
    const double sum = sum_at(flow.energies, surplus, 0);
    for (std::size_t k = 0; k < flow.energies.size(); ++k) {
      const double share = states_[flow.masses[k]][0] / sum_at(flow.masses, states_, 0);
      surplus[flow.energies[k]][0] -= flow.energies.size() > 1 ? share * sum : sum;
    }
  }
}

} // namespace diphase
