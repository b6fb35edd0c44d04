// An end that holds its mass flux, while the pressure follows from the wave that enters. If the flux could only
// enter faster than sound at that pressure, it enters at the speed of sound, and at a higher one.
#pragma once

#include <diphase/boundary.hpp>

namespace diphase {

[[nodiscard]] std::unique_ptr<Boundary> make_mass_flux_inlet(const Options& options,
                                                             const Boundary::Context& context);

} // namespace diphase
