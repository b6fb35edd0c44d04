// The residuals of all the elements of one shape.
//
// Both stages of (16) are written as in SSP Runge-Kutta, U_next = U_base - (dt / |S|) sum R. The predictor
// has U_base = U^n and R = phi(U^n). The corrector starts from the mean of U^n and the predicted state, and
// its R is what the paper's residual has beyond the lumped mass term and half of the predictor's. That is
// the paper's scheme. But an element that falls to Rusanov only in the corrector takes a convex step too.
#pragma once

#include "nodal_state.hpp"

#include <diphase/capabilities/residual_limiter.hpp>
#include <diphase/index_set.hpp>
#include <diphase/mesh.hpp>

#include <memory>
#include <span>

namespace diphase {

/// The paper's s. Levels are stored as numbers, which kernels compare on packs.
namespace level {
inline constexpr double rusanov = 0.0;
inline constexpr double blended = 1.0;
inline constexpr double galerkin = 2.0;
} // namespace level

struct ResidualInput {
  const NodalState& state;
  const NodalState* start; ///< U^n in the corrector, and null in the predictor.
  double step;
  const double* levels; ///< For each cell.
  ConstBatch predicted; ///< The predictor's residuals, in the corrector.
};

/// Residuals lie in slots: that of a corner is `corner * stride` after the element's first.
struct Slots {
  Index first;
  Index stride;
};

struct GroupContext {
  const Mesh& mesh;
  const Model& model;
  const InternalEnergyForm* form;
  double stabilisation;           ///< The theta of the jump term.
  const ResidualLimiter* limiter; ///< If given, it takes the place of the blending.
};

class ElementGroup {
public:
  virtual ~ElementGroup() = default;

  /// Writes two components in each slot: the corner's lumped mass, and the coefficient by which Rusanov's
  /// scheme drains it at unit wave speed.
  virtual void write_weights(Batch slots) const = 0;

  // These two take packs of this group's elements. Their results for an element depend on no other in its pack.

  virtual void find_residuals(const ResidualInput& input, std::span<const Index> packs, Batch residuals) = 0;

  /// Writes r of (33) in the component after the residuals. `velocities` has (u_new + u_base) / 2 at each
  /// node, and then u_new . u_base / 2.
  virtual void share_energy_defects(ConstBatch velocities, std::span<const Index> packs, Batch residuals) const = 0;
};

/// `cells` all have `shape`. Throws InputError if the scheme has no element of that shape.
[[nodiscard]] std::unique_ptr<ElementGroup> make_element_group(const GroupContext& context, Shape shape,
                                                               std::span<const Index> cells, Slots slots);

} // namespace diphase
