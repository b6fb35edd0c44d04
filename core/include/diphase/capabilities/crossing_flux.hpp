// Lets a Riemann solver that knows only the mixture serve any model with one velocity. The solver says how the flow
// crosses a face, and the model turns that into the flux of each of its variables:
//
//   F = speed U + (0, pressure n, work),   for the masses, the momentum and the energy,
//
// where U is the state upwind. HLLC, the AUSM family and Godunov's flux all have that form.
#pragma once

#include <diphase/batch.hpp>

#include <string_view>

namespace diphase {

template <class Real>
struct Crossing {
  Real speed;    ///< The flux of mass over the upwind density. Its sign says which side is upwind.
  Real pressure; ///< On the face.
  Real work;     ///< Of that pressure. Between equal states it is p u.
};

class CrossingFlux {
public:
  static constexpr std::string_view name = "crossing-flux";
  virtual ~CrossingFlux() = default;

  /// Writes Model::flux_width components, from the primitive state upwind and a Crossing for each face.
  virtual void evaluate(ConstBatch upwind, ConstBatch crossings, ConstBatch normals, Batch flux) const = 0;
};

} // namespace diphase
