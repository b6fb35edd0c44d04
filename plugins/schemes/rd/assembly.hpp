// Joins elements and nodes: it finds the residuals of some cells, and sums them around each node.
#pragma once

#include "element_group.hpp"

#include <diphase/simd/gather.hpp>

#include <map>

namespace diphase {

class Assembly {
public:
  explicit Assembly(const GroupContext& context) : Assembly(context, sort_cells(context.mesh.elements())) {}

  // As in ElementGroup, for the near ones of `cells`.
  void begin_step();
  void find_residuals(const ResidualInput& input, const IndexSet& cells);
  void share_energy_defects(const PointTable& velocities, const IndexSet& cells);

  // The sums over the elements around each of a pack of owned nodes, in an order that no partition changes.

  /// It takes a pack for each variable.
  void sum_residuals(Index first, Pack* sums) const {
    const ConstBatch residuals = residuals_.view();
    const auto slots = node_slots_[first];
    // The packs of elements that the nodes a little further on are the first to need.
    prefetch(residuals[0] + slots.back()[0] + 4 * residuals_.slot(lanes, 0), 2 * residuals_.slot(lanes, 0));
    slots.front().gather_each(residuals, [&](int variable, const Pack& part) { sums[variable] = part; });
    for (const PackIndex& slot : slots.subspan(1)) {
      slot.gather_each(residuals, [&](int variable, const Pack& part) { sums[variable] += part; });
    }
  }
  [[nodiscard]] Pack sum_defects(Index first) const {
    Pack sum(0.0);
    for (const PackIndex& slot : node_defect_slots_[first]) {
      sum += slot.gather(defects_.view()[0]);
    }
    return sum;
  }

  /// The share of a cell's volume that belongs to one of its corners.
  [[nodiscard]] double corner_volume(Index cell, int corner) const { return weights(cell, corner).lumped_mass; }

  // For each owned node: 1 / |S|, and the inverse of the length that sets its time step.
  [[nodiscard]] const double* inverse_volumes() const { return inverses_[0]; }
  [[nodiscard]] const double* inverse_lengths() const { return inverses_[1]; }

private:
  struct Part {
    Index first_element;
    Index count;
    std::unique_ptr<ElementGroup> group;
    IndexSet chosen;
    PackList packs{};
  };

  /// Shapes without an element come first, so that they are refused before a neighbour steps into one.
  using CellsByShape = std::map<Shape, std::vector<Index>, std::greater<>>;

  static CellsByShape sort_cells(const Elements& elements);
  static Slots make_slots(const CellsByShape& cells, int width);
  Assembly(const GroupContext& context, const CellsByShape& cells_by_shape);

  [[nodiscard]] ElementGroup::CornerWeights weights(Index cell, int corner) const;
  void choose(const IndexSet& cells);

  Slots residuals_;
  Slots defects_;
  std::vector<Part> parts_;
  std::vector<Index> elements_of_cells_;
  PackedAdjacency node_slots_;
  PackedAdjacency node_defect_slots_;
  Buffer inverses_;
};

} // namespace diphase
