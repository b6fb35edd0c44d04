#include "ladder.hpp"

#include "element_group.hpp"

namespace diphase {

Ladder::Ladder(const Mesh& mesh, FieldRegistry& registry, double top_level)
    : mesh_(mesh), top_level_(top_level),
      levels_(registry.add_diagnostic("rd_level", mesh.elements().cells.size())),
      blended_cells_(registry.fallback_counter("blended_cells")),
      rusanov_cells_(registry.fallback_counter("first_order_cells")), sources_(levels_.size()),
      vertices_by_target_{IndexSet(mesh.elements().vertices.size()), IndexSet(mesh.elements().vertices.size())} {
  reset();
}

void Ladder::reset() { std::fill_n(levels_[0], levels_.size(), top_level_); }

std::vector<double> Ladder::descents() const {
  std::vector<double> shares(mesh_.cell_count());
  std::transform(levels(), levels() + shares.size(), shares.begin(),
                 [&](double own) { return (top_level_ - own) / std::max(top_level_, 1.0); });
  return shares;
}

bool Ladder::descend(const IndexSet& troubled, IndexSet& moved) {
  const Elements& elements = mesh_.elements();
  const Index owned = elements.cells.owned();
  double* levels = levels_[0];

  sources_.clear();
  for (const Index cell : troubled) {
    if (cell < owned) {
      sources_.insert(cell);
    }
  }
  elements.cells.update_ghosts(sources_);
  for (const Index cell : sources_) {
    vertices_by_target_[levels[cell] == level::galerkin ? 1 : 0].insert(elements.cell_vertices[cell]);
  }

  moved.clear();
  for (const double target : {level::rusanov, level::blended}) {
    IndexSet& vertices = vertices_by_target_[static_cast<std::size_t>(target)];
    for (const Index vertex : vertices) {
      for (const Index cell : mesh_.connectivity().vertex_cells[vertex]) {
        if (cell < owned && levels[cell] > target) {
          levels[cell] = target;
          moved.insert(cell);
          ++(target == level::rusanov ? rusanov_cells_ : blended_cells_);
        }
      }
    }
    vertices.clear();
  }
  if (!ranks::any(!moved.empty())) {
    return false;
  }
  elements.cells.update_ghosts(levels_);
  elements.cells.update_ghosts(moved);
  return true;
}

} // namespace diphase
