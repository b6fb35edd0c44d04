// The flux through a Junction at which the area of a duct jumps. It counts as a short, smooth transition.
//
// The state on a wide side first flows steadily to the narrowest area: with the same entropy, total enthalpy and
// mass flow, or as far as the speed of sound. The Riemann problem is solved there, and the wide side gets
//
//   A_narrow F* + [A_wide F(own state) - A_narrow F(narrowed state)],
//
// for all that is not conserved. So a steady flow passes without loss, where a plain Riemann flux would cost it a
// pressure of the order rho c u on any mesh. What a choked step cannot pass meets a wall.
#pragma once

#include "common/flow/isentrope.hpp"

namespace diphase {

class AreaStep {
public:
  /// Throws InputError if the model has a momentum, but does not say where.
  explicit AreaStep(const Model& model);

  struct Side {
    double area;
    double narrow_area;
    double outward; ///< 1 if the step lies above it along x, and -1 otherwise.
  };

  /// Replaces one primitive state with the narrowed one. `surplus` gets the bracket above as an outward flux, at
  /// its one point.
  void narrow(const Side& side, Batch primitive, Index point, Batch surplus);

private:
  /// Fills in the fluid's part of `states_`, and returns the force on the wall that stops the rest of its flow.
  double narrow_fluid(Isentrope& isentrope, const Side& side);

  const Model& model_;
  std::vector<Isentrope> isentropes_;
  std::vector<bool> is_conserved_; ///< For each component of the flux.
  Buffer states_;                  ///< The part of the own state that passes, and the narrowed one.
  Buffer fluxes_;
};

} // namespace diphase
