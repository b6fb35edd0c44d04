// Joins elements and nodes: it finds the residuals of some cells, and sums them around each node.
#pragma once

#include "element_group.hpp"

#include <diphase/simd/gather.hpp>

namespace diphase {

class Assembly {
public:
  explicit Assembly(const GroupContext& context);

  /// Room for `width` values at each corner of each near cell.
  [[nodiscard]] Buffer make_slots(int width) const { return {slot_count_, width}; }

  // As in ElementGroup, for the near ones of `cells`.
  void find_residuals(const ResidualInput& input, const IndexSet& cells, Batch residuals);
  void share_energy_defects(ConstBatch velocities, const IndexSet& cells, Batch residuals);

  /// The sum over the slots around each of a pack of owned nodes, in an order that no partition changes.
  [[nodiscard]] Pack sum_at_nodes(const double* slots, Index first) const {
    Pack sum(0.0);
    for (const PackIndex& slot : node_slots_[first]) {
      sum += slot.gather(slots);
    }
    return sum;
  }

  /// The share of a cell's volume that belongs to one of its corners.
  [[nodiscard]] double corner_volume(Index cell, int corner) const { return weights_[0][slot(cell, corner)]; }

  // For each owned node: 1 / |S|, and the inverse of the length that sets its time step.
  [[nodiscard]] const double* inverse_volumes() const { return inverses_[0]; }
  [[nodiscard]] const double* inverse_lengths() const { return inverses_[1]; }

private:
  struct Part {
    Index first_slot;
    Index count;
    std::unique_ptr<ElementGroup> group;
    IndexSet chosen;
    PackList packs{};
  };

  [[nodiscard]] Index slot(Index cell, int corner) const { return first_slots_[cell] + corner * stride_; }
  void choose(const IndexSet& cells);

  std::vector<Part> parts_;
  std::vector<Index> first_slots_;
  Index stride_ = 0;
  Index slot_count_ = 0;
  PackedAdjacency node_slots_;
  Buffer weights_;
  Buffer inverses_;
};

} // namespace diphase
