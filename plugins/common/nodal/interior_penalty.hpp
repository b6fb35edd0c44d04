// Minus the divergence of a diffusive flux by the symmetric interior penalty method, without a matrix: Orlando's
// thesis, eqs. 3.49 and 3.54.
//
// The means on a face lean towards the cell with the smaller coefficient, after Ern, Stephansen and Zunino (2009).
// That keeps it sound across an interface. A law that is not diffusive gets no penalty.
#pragma once

#include "nodal_calculus.hpp"

#include "common/flow/diffusion_laws.hpp"

namespace diphase {

/// All ranks make its calls together.
class InteriorPenalty {
public:
  InteriorPenalty(const NodalCalculus& calculus, GradientLaw law);

  /// Takes k at the nodes, and what is held of each quantity at each point on a boundary.
  void set(const double* coefficients, std::vector<Held> held);

  [[nodiscard]] ConstRow coefficients() const { return row(coefficients_); }
  [[nodiscard]] const std::vector<Held>& held() const { return held_; }
  /// For each face point, the weight of its own cell in the mean of a flux.
  [[nodiscard]] ConstRow shares() const { return row(weights_, 0); }

  /// For each face point, the outward flux that a unit jump drives.
  [[nodiscard]] ConstRow penalties() const { return row(weights_, 1); }

  struct Fluxes {
    Buffer at_nodes;    ///< From the gradient that includes the jumps.
    Buffer outward;     ///< Through each face point, times its area.
    Buffer face_values; ///< Those that both cells agree on.
    Buffer hoop;        ///< What the hoop stress adds to a unit volume at the nodes, if there is one.
  };
  [[nodiscard]] Fluxes make_fluxes() const;

  // `given` has the values on the boundary, or is empty for zeros. A loss is that of a node's whole volume.
  void find_losses(ConstBatch values, ConstBatch given, Batch losses) { apply(values, given, losses, nullptr); }
  void find_fluxes(ConstBatch values, ConstBatch given, Fluxes& fluxes) { apply(values, given, {}, &fluxes); }

  // These two are for a scalar.
  [[nodiscard]] Buffer diagonal();
  /// The penalties of the held points, spread over the nodes.
  [[nodiscard]] Buffer boundary_penalties();

private:
  void apply(ConstBatch values, ConstBatch given, Batch losses, Fluxes* fluxes);
  void find_traces(const Block& block, ConstBatch values);
  void find_outward(const Block& block, ConstBatch given);
  void impose(const Block& block, ConstBatch given);
  void finish(const Block& block, ConstBatch values, Batch losses, Fluxes* fluxes);
  /// Turns gradients into fluxes. With a hoop stress, it leaves that times the spreading in `hoop_forces_`.
  void follow_law(const Block& block, ConstBatch values, Batch gradients);

  const NodalCalculus& calculus_;
  const FacePoints& faces_;
  GradientLaw law_;
  int width_;
  std::optional<HoopLaw> hoop_;
  Buffer coefficients_;
  Buffer per_volume_; ///< One over the nodes' volumes, times the coefficients if the law is diffusive.
  std::vector<Held> held_;
  Buffer penalties_; ///< For a unit coefficient, times the area.
  Buffer weights_;   ///< The share, and the penalty for the coefficients.
  Buffer traces_;    ///< The values, and then the outward fluxes of the cell's own gradient. It has ghosts.
  bool ignores_neighbours_ = false;

  // For one block.
  std::array<Buffer, 3> copies_;
  Buffer gradients_;
  Buffer spread_; ///< A flux along each axis at the face points.
  Buffer outward_;
  Buffer steps_;
  Buffer hoop_forces_; ///< HoopLaw::normal_flux follows them.
};

} // namespace diphase
