// Newton's law with Stokes's hypothesis: Orlando's thesis, eq. 3.67.
#pragma once

#include <diphase/vector.hpp>

namespace diphase {

/// Row k belongs to the axis k: it is the derivative along that, or the flux.
template <class Real, int Dim, int Width>
using Rows = std::array<Vector<Real, Width>, Dim>;

/// The second viscosity over the first.
inline constexpr double stokes_dilatation = -2.0 / 3.0;

/// The flux of momentum, which is minus the stress.
template <class Real, int Dim>
Rows<Real, Dim, Dim> viscous_flux(const Real& viscosity, const Rows<Real, Dim, Dim>& gradient) {
  Real divergence = gradient[0][0];
  for (int axis = 1; axis < Dim; ++axis) {
    divergence += gradient[axis][axis];
  }
  Rows<Real, Dim, Dim> flux;
  for (int axis = 0; axis < Dim; ++axis) {
    for (int k = 0; k < Dim; ++k) {
      flux[axis][k] = -viscosity * (gradient[axis][k] + gradient[k][axis]);
    }
    flux[axis][axis] -= stokes_dilatation * viscosity * divergence;
  }
  return flux;
}

} // namespace diphase
