// Heat from a duct's wall. A thin wall has one temperature T_w through its thickness:
//
//   dE/dt       = 4 h (T_w - T) / D,
//   C dT_w / dt = h (T - T_w) + q + h_outer (1 + 2 e / D) (T_ambient - T_w),   C = rho_w c_w e (1 + e / D).
//
// Without a thickness e, the case gives T_w, or the flux q that passes straight to the fluid.
#pragma once

#include <diphase/source.hpp>

namespace diphase {

[[nodiscard]] Plugin declare_wall_heat();

} // namespace diphase
