// Numerical fluxes: the Riemann solvers of finite volumes and DG. A scheme creates its own, from an option that
// holds a plugin. pointwise/flux.hpp builds one from a formula for one face.
#pragma once

#include <diphase/capabilities/riemann_flux.hpp>
#include <diphase/model.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

/// Each worker has an instance of its own, so `evaluate` may write to scratch. A flux that smears a material
/// interface at the speed of sound should offer MixesInterfaces.
class NumericalFlux : public Extensible, public RiemannFlux {
public:
  static constexpr Kind kind = Kind::flux;
  struct Context {
    const Model& model;
  };
};

} // namespace diphase
