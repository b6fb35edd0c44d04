// The friction of a duct's wall, by Darcy and Weisbach. With the mass flux G = rho |u|,
//
//   d(rho u)/dt = -k rho u,   k = f G / (2 D rho).
//
// The wall does no work, so what the flow loses heats it. Phases with their own velocities all slow at the rate k.
#pragma once

#include <diphase/source.hpp>

namespace diphase {

[[nodiscard]] Plugin declare_wall_friction();

} // namespace diphase
