// Finite volumes on the subcells of a block, to which a troubled cell falls back. On the middle level they are of
// second order, with a generalised minmod on each side of a subcell.
#pragma once

#include "common/nodal/nodal_space.hpp"

#include "common/limiting/ladder.hpp"
#include "common/limiting/two_phase_slopes.hpp"

#include <diphase/capabilities/riemann_flux.hpp>
#include <diphase/model.hpp>

namespace diphase {

/// The state on a side of a subcell. The change up to it is estimated from `behind`, and from the value `across`.
inline Pack subcell_side(const Pack& own, const Pack& behind, const Pack& across, double share,
                         const Pack& own_level) {
  // With more, a side could pass the value across, since subcells are unequal.
  constexpr double steepest = 1.5;
  const Pack ahead = share * (across - own);
  const Pack central = 0.5 * (behind + ahead);
  const Pack change =
      max(min(steepest * min(behind, ahead), central), 0.0) + min(max(steepest * max(behind, ahead), central), 0.0);
  return select(own_level == level::first_order, own, own + change);
}

/// For each face point, the primitive state of its node, and then the change that the cell's other nodes suggest.
void look_outwards(const CellType& type, ConstBatch primitive, Batch at_faces);

class SubcellFluxes {
public:
  SubcellFluxes(const NodalSpace& space, const Model& model, const RiemannFlux& flux);

  /// Their masses are scaled: see MassScaling.
  struct States {
    ConstBatch at_nodes;
    ConstBatch beyond; ///< At the node across each face point.
    const double* levels;
  };

  /// The sum of what leaves each subcell. `outward` is as in BlockFluxes.
  void find_divergences(const CellType& type, const BlockGeometry& geometry, const States& states,
                        ConstBatch outward, Batch divergences);

private:
  void reconstruct(const CellType& type, const States& states);

  const RiemannFlux& flux_;
  MassScaling scaling_;
  std::array<Buffer, 2> sides_;
  Buffer fluxes_;
};

} // namespace diphase
