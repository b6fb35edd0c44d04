// Updates nodes from the residuals of their elements: Bacigaluppi et al., (16), (32) and (33).
//
// With the internal-energy form, masses and momentum come first. Each element's defect of total energy then
// follows from (38), and is shared equally among its nodes. (41) and (42) misprint the sign of its
// momentum term.
#pragma once

#include "assembly.hpp"
#include "axis.hpp"

namespace diphase {

class NodeUpdate {
public:
  NodeUpdate(const GroupContext& context, Assembly& assembly);

  struct States {
    ConstBatch base;
    Batch next;
    double step;
  };

  [[nodiscard]] const Axis& axis() const { return axis_; }

  /// Updates what depends on the residuals of `cells`. Returns the nodes that changed, ghosts included.
  const IndexSet& update(const IndexSet& cells, const States& states);

private:
  void find_nodes_of(const IndexSet& cells);
  [[nodiscard]] Pack change(const Pack& residual, Index first, double step) const;
  template <int Dim>
  void find_velocities(const States& states, Index first);

  const Mesh& mesh_;
  const Ownership& nodes_;
  const InternalEnergyForm* form_;
  Assembly& assembly_;
  Axis axis_;
  IndexSet changed_;
  IndexSet corrected_cells_;
  PackList packs_;
  std::vector<Pack> sums_;        ///< Of one pack of nodes.
  PointTable velocities_;         ///< See ElementGroup::share_energy_defects.
  Buffer uncorrected_increments_; ///< Of the total energy, before r.
};

} // namespace diphase
