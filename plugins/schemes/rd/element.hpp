// The geometry of linear and multilinear elements, on packs, and the residuals that are built from it.
// Equation numbers are those of Bacigaluppi et al.
#pragma once

#include "neighbours.hpp"

#include <diphase/matrix.hpp>
#include <diphase/mesh.hpp>
#include <diphase/simd/gather.hpp>

#include <bit>

namespace diphase {

template <Shape Form>
struct Topology {
  static constexpr ShapeTraits traits = traits_of(Form);
  static constexpr int dimension = traits.dimension;
  static constexpr int corners = traits.corners;
  static constexpr bool is_simplex = corners == dimension + 1;

  static constexpr auto pairs = [] {
    std::array<std::pair<int, int>, corners*(corners - 1) / 2> result{};
    for (int i = 0, k = 0; i < corners; ++i) {
      for (int j = i + 1; j < corners; ++j) {
        result[k++] = {i, j};
      }
    }
    return result;
  }();

  /// A point of the quadrature for the jump term: a corner of a side, with the corners that its edges reach.
  struct JumpPoint {
    int side;
    int corner;
    std::array<int, dimension> ends;
  };

  /// A simplex has constant gradients, so one corner of a side is enough.
  static constexpr int points_on_side = is_simplex ? 1 : traits.sides[0].size;

  static constexpr auto jump_points = [] {
    std::array<JumpPoint, traits.sides.size() * points_on_side> result{};
    for (std::size_t k = 0; k < result.size(); ++k) {
      JumpPoint& point = result[k];
      point.side = static_cast<int>(k / points_on_side);
      point.corner = traits.sides[point.side].corners[k % points_on_side];
      for (int other = 0, count = 0; other < corners; ++other) {
        if (other != point.corner && traits.joins(point.corner, other)) {
          point.ends[count++] = other;
        }
      }
    }
    return result;
  }();
};

/// The integrals over one element, or over a pack of them. phi_i is the basis function of corner i.
template <Shape Form, class Real>
struct ElementIntegrals {
  using Topo = Topology<Form>;

  struct Pair {
    Vector<Real, Topo::dimension> forward;  ///< Of phi_i grad phi_j.
    Vector<Real, Topo::dimension> backward; ///< Of phi_j grad phi_i.
    Real mass;                              ///< Of phi_i phi_j.
  };

  /// Gradients of a continuous function jump only along the normal. So the jump is how far the element's own
  /// gradient misses the value at a node behind the side, over that node's distance from it.
  struct Jump {
    std::array<Real, Topo::dimension> reach; ///< The way to that node, in units of the corner's edges.
    std::array<Real, Topo::dimension> share; ///< For each edge's end: area times height times d(phi)/dn.
  };

  std::array<Pair, Topo::pairs.size()> pairs;
  std::array<Jump, Topo::jump_points.size()> jumps;
  std::array<Real, Topo::corners> lumped_mass;
  Real dissipation; ///< The alpha of (20) over the wave speed. It is just enough for positivity.
};

template <Shape Form>
class PackedElement {
  using Topo = Topology<Form>;

public:
  static constexpr int dimension = Topo::dimension;
  static constexpr int corners = Topo::corners;
  /// A value at each corner.
  using Nodal = std::array<Pack, corners>;

  PackedElement(const Mesh& mesh, const std::array<Index, lanes>& cell_of)
      : cells_([&](Index lane) { return cell_of[lane]; }) {
    const auto vertex = [&](Index lane, int corner) {
      return mesh.elements().cell_vertices[cell_of[lane]][corner];
    };
    for (int corner = 0; corner < corners; ++corner) {
      nodes_[corner] = PackIndex([&](Index lane) { return vertex(lane, corner); });
    }
    for (std::size_t k = 0; k < far_nodes_.size(); ++k) {
      far_nodes_[k] = PackIndex([&](Index lane) { return far_vertex(mesh, cell_of[lane], Topo::jump_points[k]); });
    }
    for (Index lane = 0; lane < lanes; ++lane) {
      const auto scalars = std::bit_cast<std::array<double, width_of<Integrals>>>(integrate(mesh, cell_of[lane]));
      copy_point({scalars.data(), 1, width_of<Integrals>, 1}, 0,
                 {reinterpret_cast<double*>(&integrals_), lanes, width_of<Integrals>, lanes}, lane);
    }
  }

  [[nodiscard]] const PackIndex& cells() const { return cells_; }
  [[nodiscard]] const Nodal& lumped_mass() const { return integrals_.lumped_mass; }
  [[nodiscard]] const Pack& dissipation() const { return integrals_.dissipation; }

  /// The integral of the gradient of each corner's basis function.
  [[nodiscard]] std::array<Vector<Pack, dimension>, corners> basis_gradients() const {
    std::array<Vector<Pack, dimension>, corners> gradients;
    gradients.fill(Vector<Pack, dimension>::zero());
    unrolled<Topo::pairs.size()>([&](auto k) {
      const auto difference = integrals_.pairs[k].forward - integrals_.pairs[k].backward;
      gradients[Topo::pairs[k].first] = gradients[Topo::pairs[k].first] - difference;
      gradients[Topo::pairs[k].second] += difference;
    });
    return gradients;
  }

  [[nodiscard]] Nodal gather(const double* field) const {
    Nodal values;
    unrolled<corners>([&](auto corner) { values[corner] = nodes_[corner].gather(field); });
    return values;
  }

  /// Adds the integral of phi div F, as in (18). Component `axis * step` of `flux` is F along that axis.
  /// It takes differences, so that a uniform flux gives exactly zero.
  void add_galerkin(ConstBatch flux, int step, Nodal& residual) const {
    unrolled<dimension>([&](auto axis) {
      const Nodal values = gather(flux[axis * step]);
      unrolled<Topo::pairs.size()>([&](auto k) {
        constexpr int i = Topo::pairs[k].first;
        constexpr int j = Topo::pairs[k].second;
        const Pack difference = values[j] - values[i];
        residual[i] += integrals_.pairs[k].forward[axis] * difference;
        residual[j] -= integrals_.pairs[k].backward[axis] * difference;
      });
    });
  }

  /// Adds the last term of (20), for the wave speed `speed`.
  void add_rusanov(const Nodal& values, const Pack& speed, Nodal& residual) const {
    const Pack factor = (1.0 / corners) * speed * integrals_.dissipation;
    unrolled<Topo::pairs.size()>([&](auto k) { exchange<k>(factor, values, residual); });
  }

  /// Adds the jump term, where `factor` is theta times a wave speed. The paper leaves out that speed.
  void add_jump(const double* field, const Nodal& values, const Pack& factor, Nodal& residual) const {
    unrolled<Topo::jump_points.size()>([&](auto k) {
      constexpr auto point = Topo::jump_points[k];
      const auto& jump = integrals_.jumps[k];
      Pack miss = values[point.corner] - far_nodes_[k].gather(field);
      unrolled<dimension>([&](auto e) { miss += jump.reach[e] * (values[point.ends[e]] - values[point.corner]); });
      miss *= factor;
      unrolled<dimension>([&](auto e) {
        residual[point.ends[e]] += jump.share[e] * miss;
        residual[point.corner] -= jump.share[e] * miss;
      });
    });
  }

  /// Adds `factor` times the consistent less the lumped mass matrix, applied to `rates`.
  void add_mass_correction(const Nodal& rates, const Pack& factor, Nodal& residual) const {
    unrolled<Topo::pairs.size()>([&](auto k) { exchange<k>(-factor * integrals_.pairs[k].mass, rates, residual); });
  }

private:
  using Integrals = ElementIntegrals<Form, Pack>;
  using Scalars = ElementIntegrals<Form, double>;
  using JumpPoint = typename Topo::JumpPoint;

  template <int Pair>
  static void exchange(const Pack& factor, const Nodal& values, Nodal& residual) {
    constexpr int i = Topo::pairs[Pair].first;
    constexpr int j = Topo::pairs[Pair].second;
    residual[i] += factor * (values[i] - values[j]);
    residual[j] -= factor * (values[i] - values[j]);
  }

  /// The vertex behind the point's side, one edge away from its corner. On a boundary, that corner itself.
  static Index far_vertex(const Mesh& mesh, Index cell, const JumpPoint& point) {
    const Connectivity& connectivity = mesh.connectivity();
    const Index face = connectivity.cell_faces[cell][point.side];
    const Index vertex = mesh.elements().cell_vertices[cell][point.corner];
    return face < connectivity.boundary_face_count
               ? vertex
               : vertex_inward(mesh, connectivity.across(face, cell), face, vertex);
  }

  static typename Scalars::Jump integrate_jump(const Mesh& mesh, Index cell, const JumpPoint& point) {
    const Face& face = mesh.connectivity().faces[mesh.connectivity().cell_faces[cell][point.side]];
    typename Scalars::Jump jump{};
    if (face.boundary != no_boundary) {
      return jump;
    }
    const auto positions = mesh.elements().geometry(cell).corners;
    const Point& origin = positions[point.corner];
    Matrix edges{dimension};
    double lengths = 1.0;
    for (int e = 0; e < dimension; ++e) {
      edges.add_outer(positions[point.ends[e]] - origin, Point::unit(e));
      lengths *= norm(positions[point.ends[e]] - origin);
    }
    // A corner that is all but straight has no gradient of its own.
    if (!Topo::is_simplex && std::abs(edges.determinant()) < 0.05 * lengths) {
      return jump;
    }
    const Matrix dual = edges.inverse();
    const Point reach = dual * (mesh.elements().positions[far_vertex(mesh, cell, point)] - origin);
    // The normal's sign cancels, since the height carries it too.
    const int inward = *std::ranges::find_if_not(
        point.ends, [&](int end) { return Topo::traits.sides[point.side].contains(end); });
    const double height = dot(origin - positions[inward], face.normal);
    const Point share = face.area / Topo::points_on_side * height * (dual * face.normal);
    std::copy_n(reach.components.begin(), dimension, jump.reach.begin());
    std::copy_n(share.components.begin(), dimension, jump.share.begin());
    return jump;
  }

  static Scalars integrate(const Mesh& mesh, Index cell) {
    Scalars result{};
    for (const QuadraturePoint& point : Quadrature(mesh.elements().geometry(cell))) {
      for (int corner = 0; corner < corners; ++corner) {
        result.lumped_mass[corner] += point.weight * point.basis[corner];
      }
      for (std::size_t k = 0; k < Topo::pairs.size(); ++k) {
        const auto [i, j] = Topo::pairs[k];
        result.pairs[k].mass += point.weight * point.basis[i] * point.basis[j];
        for (int axis = 0; axis < dimension; ++axis) {
          result.pairs[k].forward[axis] += point.weight * point.basis[i] * point.gradients[j][axis];
          result.pairs[k].backward[axis] += point.weight * point.basis[j] * point.gradients[i][axis];
        }
      }
    }
    for (const auto& pair : result.pairs) {
      result.dissipation =
          std::max({result.dissipation, corners * norm(pair.forward), corners * norm(pair.backward)});
    }
    for (std::size_t k = 0; k < result.jumps.size(); ++k) {
      result.jumps[k] = integrate_jump(mesh, cell, Topo::jump_points[k]);
    }
    return result;
  }

  Integrals integrals_;
  PackIndex cells_;
  std::array<PackIndex, corners> nodes_;
  std::array<PackIndex, Topo::jump_points.size()> far_nodes_;
};

} // namespace diphase
