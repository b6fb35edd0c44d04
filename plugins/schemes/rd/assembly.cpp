#include "assembly.hpp"

#include "neighbours.hpp"

#include <map>

namespace diphase {

Assembly::Assembly(const GroupContext& context) {
  const Elements& elements = context.mesh.elements();
  // Shapes without an element come first, so that they are refused before a neighbour steps into one.
  std::map<Shape, std::vector<Index>, std::greater<>> cells_by_shape;
  for (Index cell = 0; cell < elements.cells.near(); ++cell) {
    cells_by_shape[elements.shapes[cell]].push_back(cell);
  }
  int most_corners = 0;
  for (const auto& [shape, cells] : cells_by_shape) {
    stride_ += pack_count(static_cast<Index>(cells.size())) * lanes;
    most_corners = std::max(most_corners, traits_of(shape).corners);
  }
  // The last slot is never written. It fills up the shorter sums of a pack.
  const Index empty_slot = most_corners * stride_;
  slot_count_ = empty_slot + 1;
  weights_ = make_slots(2);

  first_slots_.resize(elements.cells.near());
  Index first_slot = 0;
  for (const auto& [shape, cells] : cells_by_shape) {
    const auto count = static_cast<Index>(cells.size());
    for (Index k = 0; k < count; ++k) {
      first_slots_[cells[k]] = first_slot + k;
    }
    parts_.push_back(
        {first_slot, count, make_element_group(context, shape, cells, {first_slot, stride_}), IndexSet(count)});
    parts_.back().group->write_weights(weights_);
    first_slot += pack_count(count) * lanes;
  }

  Adjacency slots;
  std::vector<Index> row;
  for (Index node = 0; node < elements.vertices.owned(); ++node) {
    row.clear();
    for (const Index cell : context.mesh.connectivity().vertex_cells[node]) {
      row.push_back(slot(cell, corner_of(context.mesh, cell, node)));
    }
    slots.add_row(row);
  }
  node_slots_ = PackedAdjacency(slots, [&](Index /*node*/) { return empty_slot; });

  inverses_ = Buffer(slots.size(), 2);
  for (Index first = 0; first < slots.size(); first += lanes) {
    const Pack inverse_volume = 1.0 / sum_at_nodes(weights_[0], first);
    store(inverses_[0] + first, inverse_volume);
    store(inverses_[1] + first, inverse_volume * sum_at_nodes(weights_[1], first));
  }
}

void Assembly::choose(const IndexSet& cells) {
  for (Part& part : parts_) {
    part.chosen.clear();
    if (cells.is_full()) {
      part.chosen.fill();
    } else {
      for (const Index cell : cells) {
        const Index element = cell < std::ssize(first_slots_) ? first_slots_[cell] - part.first_slot : no_index;
        if (element >= 0 && element < part.count) {
          part.chosen.insert(element);
        }
      }
    }
    part.packs.cover(part.chosen, part.count);
  }
}

void Assembly::find_residuals(const ResidualInput& input, const IndexSet& cells, Batch residuals) {
  choose(cells);
  for (const Part& part : parts_) {
    part.group->find_residuals(input, part.packs, residuals);
  }
}

void Assembly::share_energy_defects(ConstBatch velocities, const IndexSet& cells, Batch residuals) {
  choose(cells);
  for (const Part& part : parts_) {
    part.group->share_energy_defects(velocities, part.packs, residuals);
  }
}

} // namespace diphase
