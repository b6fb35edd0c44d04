#include "assembly.hpp"

#include "neighbours.hpp"

namespace diphase {

Assembly::CellsByShape Assembly::sort_cells(const Elements& elements) {
  CellsByShape cells;
  for (Index cell = 0; cell < elements.cells.near(); ++cell) {
    cells[elements.shapes[cell]].push_back(cell);
  }
  return cells;
}

Slots Assembly::make_slots(const CellsByShape& cells, int width) {
  Index packs = 0;
  int corners = 0;
  for (const auto& [shape, members] : cells) {
    packs += pack_count(static_cast<Index>(members.size()));
    corners = std::max(corners, traits_of(shape).corners);
  }
  return {packs, corners, width};
}

Assembly::Assembly(const GroupContext& context, const CellsByShape& cells_by_shape)
    : residuals_(make_slots(cells_by_shape, context.model.width())), defects_(make_slots(cells_by_shape, 1)),
      elements_of_cells_(context.mesh.elements().cells.near()),
      inverses_(context.mesh.elements().vertices.owned(), 2) {
  const auto make_elements = context.riemann != nullptr ? make_upwind_group : make_published_group;
  Index first = 0;
  for (const auto& [shape, cells] : cells_by_shape) {
    const auto count = static_cast<Index>(cells.size());
    for (Index k = 0; k < count; ++k) {
      elements_of_cells_[cells[k]] = first + k;
    }
    parts_.push_back({first, count, make_elements(context, {shape, cells, residuals_, first}), IndexSet(count)});
    first += pack_count(count) * lanes;
  }

  Adjacency slots;
  Adjacency defect_slots;
  std::array<std::vector<Index>, 2> rows;
  for (Index node = 0; node < inverses_.size(); ++node) {
    rows = {};
    ElementGroup::CornerWeights sum{};
    for (const Index cell : context.mesh.connectivity().vertex_cells[node]) {
      const int corner = corner_of(context.mesh, cell, node);
      const ElementGroup::CornerWeights part = weights(cell, corner);
      sum = {sum.lumped_mass + part.lumped_mass, sum.drain + part.drain};
      rows[0].push_back(residuals_.slot(elements_of_cells_[cell], corner));
      rows[1].push_back(defects_.slot(elements_of_cells_[cell], corner));
    }
    slots.add_row(rows[0]);
    defect_slots.add_row(rows[1]);
    inverses_[0][node] = 1.0 / sum.lumped_mass;
    inverses_[1][node] = inverses_[0][node] * sum.drain;
  }
  node_slots_ = PackedAdjacency(slots, [&](Index /*node*/) { return residuals_.empty_slot(); });
  node_defect_slots_ = PackedAdjacency(defect_slots, [&](Index /*node*/) { return defects_.empty_slot(); });
}

ElementGroup::CornerWeights Assembly::weights(Index cell, int corner) const {
  const Index element = elements_of_cells_[cell];
  const Part& part =
      *std::ranges::find_if(parts_, [&](const Part& each) { return element < each.first_element + each.count; });
  return part.group->weights(element - part.first_element, corner);
}

void Assembly::begin_step() {
  for (const Part& part : parts_) {
    part.group->begin_step();
  }
}

void Assembly::choose(const IndexSet& cells) {
  for (Part& part : parts_) {
    if (cells.is_full()) {
      part.packs.cover_all(part.count);
      continue;
    }
    part.chosen.clear();
    for (const Index cell : cells) {
      const Index element =
          cell < std::ssize(elements_of_cells_) ? elements_of_cells_[cell] - part.first_element : no_index;
      if (element >= 0 && element < part.count) {
        part.chosen.insert(element);
      }
    }
    part.packs.cover(part.chosen, part.count);
  }
}

void Assembly::find_residuals(const ResidualInput& input, const IndexSet& cells) {
  choose(cells);
  for (const Part& part : parts_) {
    part.group->find_residuals(input, part.packs);
  }
}

void Assembly::share_energy_defects(const PointTable& velocities, const IndexSet& cells) {
  choose(cells);
  for (const Part& part : parts_) {
    part.group->share_energy_defects(velocities, part.packs, defects_, part.first_element);
  }
}

} // namespace diphase
