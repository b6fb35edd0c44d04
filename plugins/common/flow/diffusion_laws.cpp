#include "common/flow/diffusion_laws.hpp"

namespace diphase {
namespace {

template <int Dim>
void find_viscous_fluxes(ConstBatch viscosities, ConstBatch gradients, Batch fluxes) {
  transform<Pack, Rows<Pack, Dim, Dim>>(
      fluxes,
      [](const Pack& viscosity, const auto& gradient) { return viscous_flux<Pack, Dim>(viscosity, gradient); },
      viscosities, gradients);
}

void find_heat_fluxes(ConstBatch conductivities, ConstBatch gradients, Batch fluxes) {
  for (int axis = 0; axis < fluxes.width(); ++axis) {
    transform<Pack, Pack>(
        fluxes.components(axis, 1),
        [](const Pack& conductivity, const Pack& slope) { return slope * -conductivity; }, conductivities,
        gradients.components(axis, 1));
  }
}

} // namespace

GradientLaw viscous_law(int dimension) {
  return {.velocity_width = dimension,
          .flux = with_dimension(dimension, [](auto dim) { return &find_viscous_fluxes<dim()>; }),
          .dilatation = stokes_dilatation};
}

GradientLaw fourier_law() { return {.scalars = 1, .flux = find_heat_fluxes}; }

std::vector<Held> hold_velocities(std::span<const Hold> holds, Batch given) {
  std::vector<Held> held;
  for (const Hold& hold : holds) {
    set_point(given, static_cast<Index>(held.size()), hold.velocity);
    held.push_back(held_velocity(hold));
  }
  return held;
}

std::vector<Held> hold_temperatures(std::span<const Hold> holds, Batch given) {
  std::vector<Held> held;
  for (const Hold& hold : holds) {
    given[0][held.size()] = hold.temperature.value_or(0.0);
    held.push_back(hold.temperature ? Held::all : Held::nothing);
  }
  return held;
}

} // namespace diphase
