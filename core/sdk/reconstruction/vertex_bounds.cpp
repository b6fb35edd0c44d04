#include <diphase/vertex_bounds.hpp>

namespace diphase {

VertexBounds::VertexBounds(const Mesh& mesh, int width)
    : connectivity_(mesh.connectivity()), lowest_(mesh.elements().vertices.size(), width),
      highest_(lowest_.size(), width) {}

// Here a pack holds the variables of one point, so nothing is gathered. What it writes past the end of a row, the
// next row overwrites.
[[gnu::flatten]] void VertexBounds::find(const PointTable& states) {
  const int width = states.width();
  const double* means = states.row(0);
  double* lowest = lowest_.row(0);
  double* highest = highest_.row(0);
  const Adjacency& vertex_cells = connectivity_.vertex_cells;
  const auto bound = [=](Index vertex, std::span<const Index> cells, int first, auto count) {
    std::array<Pack, count> least;
    std::array<Pack, count> most;
    least.fill(HUGE_VAL);
    most.fill(-HUGE_VAL);
    for (const Index cell : cells) {
      unrolled<count>([&](auto k) {
        const Pack mean = load(means + cell * width + (first + k) * lanes);
        least[k] = min(least[k], mean);
        most[k] = max(most[k], mean);
      });
    }
    unrolled<count>([&](auto k) {
      store(lowest + vertex * width + (first + k) * lanes, least[k]);
      store(highest + vertex * width + (first + k) * lanes, most[k]);
    });
  };
  for (Index vertex = 0, end = lowest_.size(); vertex < end; ++vertex) {
    for_each_group<4>(pack_count(width), [&, cells = vertex_cells[vertex]](int first, auto count) {
      bound(vertex, cells, first, count);
    });
  }
  for (Index face = 0; face < connectivity_.boundary_face_count; ++face) {
    const double* image = states.row(connectivity_.across(face, no_index));
    for (const Index vertex : connectivity_.face_vertices(face)) {
      for (int variable = 0; variable < width; ++variable) {
        lowest_.row(vertex)[variable] = min(lowest_.row(vertex)[variable], image[variable]);
        highest_.row(vertex)[variable] = max(highest_.row(vertex)[variable], image[variable]);
      }
    }
  }
}

} // namespace diphase
