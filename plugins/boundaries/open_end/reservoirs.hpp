// Ends that open into a space at a given pressure. Fluid that leaves meets that pressure, or chokes.
#pragma once

#include <diphase/boundary.hpp>

namespace diphase {

/// Fluid that enters has expanded from rest, along its isentrope.
[[nodiscard]] std::unique_ptr<Boundary> make_tank(const Options& options, const Boundary::Context& context);
/// The same through a throat, in either direction. The jet then loses its speed, and keeps its total enthalpy.
[[nodiscard]] std::unique_ptr<Boundary> make_orifice(const Options& options, const Boundary::Context& context);
/// Fluid that enters has the pressure itself.
[[nodiscard]] std::unique_ptr<Boundary> make_pressure_outlet(const Options& options,
                                                             const Boundary::Context& context);

} // namespace diphase
