#include "common/limiting/field_range.hpp"

#include <diphase/simd/pack.hpp>

namespace diphase {
namespace {

/// A smooth peak rises above the highest mean by up to 1.2 prominences, on triangles.
constexpr double headroom = 2.0;

} // namespace

FieldRanges::FieldRanges(const Mesh& mesh, const Adjacency& cell_points)
    : mesh_(mesh), connectivity_(mesh.connectivity()), cell_points_(cell_points),
      on_boundary_(mesh.elements().cells.size()), means_(mesh.elements().cells.size(), 1) {
  for (Index face = 0; face < connectivity_.boundary_face_count; ++face) {
    for (const Index vertex : connectivity_.face_vertices(face)) {
      on_boundary_.insert(connectivity_.vertex_cells[vertex]);
    }
  }
}

double FieldRanges::prominence(Index cell, double sign) const {
  const auto faces = connectivity_.cell_faces[cell];
  double sum = 0.0;
  for (const Index face : faces) {
    const Index other = connectivity_.across(face, cell);
    sum += other < means_.size() ? means_[0][cell] - means_[0][other] : 0.0;
  }
  return sign * sum / static_cast<double>(faces.size());
}

double FieldRanges::extreme(double sign) const {
  const Index count = mesh_.cell_count();
  const double* means = means_[0];
  const double furthest = ranks::max(largest(count, [&](Index i) {
    const Pack value = sign * load(means + i);
    return select(value < HUGE_VAL, value, -HUGE_VAL);
  }));
  double room = 0.0;
  for (Index i = 0; i < count; i += lanes) {
    for_each_lane(sign * load(means + i) == furthest && first_lanes(count - i), [&](Index lane) {
      double least = prominence(i + lane, sign);
      for (const Index face : connectivity_.cell_faces[i + lane]) {
        if (const Index other = connectivity_.across(face, i + lane); least > room && other < means_.size()) {
          least = std::min(least, prominence(other, sign));
        }
      }
      room = std::max(room, least);
    });
  }
  return sign * (furthest + headroom * ranks::max(room));
}

FieldRanges::Span FieldRanges::find(const double* values) {
  for (Index cell = 0, count = mesh_.cell_count(); cell < count; ++cell) {
    const auto points = cell_points_[cell];
    double change = 0.0;
    for (const Index point : points.subspan(1)) {
      change += values[point] - values[points.front()];
    }
    means_[0][cell] =
        values[points.front()] + (points.size() > 1 ? change / static_cast<double>(points.size()) : 0.0);
  }
  mesh_.elements().cells.update_ghosts(means_);
  return {extreme(-1.0), extreme(1.0)};
}

} // namespace diphase
