// The integrals over an element of a round body or a duct: see diphase/geometry.hpp.
//
// Galerkin's weights would give the nodes on an axis other volumes than their dual cells have, and the lower levels
// would then not keep a uniform flow. So here the test function of a corner is 1 in its part of the median dual:
//
//   phi_i = sum over k of c_ik . (F_k - F_i) + (F_i - P_i I) . h_i,
//
// where c_ik weighs F_k in the linear flux through the corner's dual faces, and h_i is the integral of grad w.
// On a plane simplex that is Galerkin's residual.
#pragma once

#include "volume_integrals.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

/// The dual cell of a near vertex, in 1D.
[[nodiscard]] Reach dual_reach(const Mesh& mesh, Index vertex);
/// Between those of a near cell's two vertices.
[[nodiscard]] Junction dual_junction(const Mesh& mesh, Index cell);
/// The weight of the part of a side that belongs to one of its vertices.
[[nodiscard]] double weight_at_corner(const Mesh& mesh, Index vertex, const Point& side_centre);

template <Shape Form, class Real>
struct BodyIntegrals {
  using Topo = Topology<Form>;
  using Direction = Vector<Real, Topo::dimension>;

  PairIntegrals<Form, Real> volume;                ///< With the c_ik.
  std::array<Direction, Topo::edges.size()> faces; ///< The area vectors of the dual faces.
  std::array<Direction, Topo::corners> spreadings; ///< The h_i.
  std::array<Real, Topo::corners> drains; ///< Those of the plane element, times the mean weights of the corners.

  /// The pairs of `plane` give the terms of higher order their size. Each takes the lesser mean weight of its
  /// corners, so that the small cells on an axis stay stable.
  [[nodiscard]] static BodyIntegrals over(const Mesh& mesh, Index cell, const PairIntegrals<Form, double>& plane) {
    BodyIntegrals result{};
    if constexpr (Form == Shape::segment) {
      result.measure_segment(mesh, cell);
    } else {
      result.measure_polygon(mesh, cell);
    }
    const auto weight = [&](int corner) { return result.volume.lumped[corner] / plane.lumped[corner]; };
    for (std::size_t k = 0; k < Topo::pairs.size(); ++k) {
      result.volume.pairs[k].mass =
          plane.pairs[k].mass * std::min(weight(Topo::pairs[k].first), weight(Topo::pairs[k].second));
    }
    for (int corner = 0; corner < Topo::corners; ++corner) {
      result.drains[corner] = (Topo::corners - 1.0) / Topo::corners * plane.dissipation() * weight(corner);
    }
    return result;
  }

private:
  /// `basis` has the functions of the corners at the face's centroid.
  void add_face(std::size_t edge, const Direction& area, const std::array<double, Topo::corners>& basis) {
    const auto [from, to] = Topo::edges[edge];
    faces[edge] = area;
    spreadings[from] += area;
    spreadings[to] = spreadings[to] - area;
    const auto outward = [&](int corner) { return corner == from ? 1.0 : (corner == to ? -1.0 : 0.0); };
    for (std::size_t k = 0; k < Topo::pairs.size(); ++k) {
      const auto [i, j] = Topo::pairs[k];
      volume.pairs[k].forward += outward(i) * basis[j] * area;
      volume.pairs[k].backward += outward(j) * basis[i] * area;
    }
  }

  void measure_segment(const Mesh& mesh, Index cell) {
    add_face(0, {dual_junction(mesh, cell).area}, {0.5, 0.5});
    for (int corner = 0; corner < 2; ++corner) {
      volume.lumped[corner] = mesh.halves(cell)[corner].volume;
      spreadings[corner][0] +=
          (2 * corner - 1) * weight_at_corner(mesh, mesh.elements().cell_vertices[cell][corner], Point::zero());
    }
  }

  void measure_polygon(const Mesh& mesh, Index cell) {
    const auto corners = mesh.elements().geometry(cell).corners;
    const auto weight = [&](const Point& position) { return mesh.geometry().weight(position); };
    const auto middle = [&](int i, int j) {
      return 0.5 * (corners[i % Topo::corners] + corners[j % Topo::corners]);
    };
    const auto area_of = [&](const Point& from, const Point& to) {
      const SideGeometry side(from, to);
      return weight(side.centre) * Direction{side.area[0], side.area[1]};
    };
    Point centre = Point::zero();
    for (int corner = 0; corner < Topo::corners; ++corner) {
      centre += (1.0 / Topo::corners) * corners[corner];
    }
    for (int i = 0; i < Topo::corners; ++i) {
      const Point next = middle(i, i + 1);
      const Point last = middle(i, i + Topo::corners - 1);
      const Measure part = CellGeometry{Shape::quadrilateral, {corners[i], next, centre, last}}.measure();
      volume.lumped[i] = part.volume * weight(part.centroid);
      spreadings[i] += area_of(last, corners[i]) + area_of(corners[i], next);
    }
    for (std::size_t edge = 0; edge < Topo::edges.size(); ++edge) {
      const auto [i, j] = Topo::edges[edge];
      const Point start = middle(i, j);
      const double inward = (weight(start) + 2 * weight(centre)) / (3 * (weight(start) + weight(centre)));
      std::array<double, Topo::corners> basis{};
      basis.fill(inward / Topo::corners);
      basis[i] = basis[j] = basis[i] + 0.5 * (1.0 - inward);
      add_face(edge, j == i + 1 ? area_of(start, centre) : area_of(centre, start), basis);
    }
  }
};

} // namespace diphase
