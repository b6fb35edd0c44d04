// The integrals over the inside of an element, or of a pack of them. phi_i is the basis function of corner i.
// Equation numbers are those of Bacigaluppi et al.
#pragma once

#include "topology.hpp"

#include <diphase/simd/pack.hpp>

namespace diphase {

/// For any element, by pairs of corners.
template <Shape Form, class Real>
struct PairIntegrals {
  using Topo = Topology<Form>;
  using Direction = Vector<Real, Topo::dimension>;
  using Nodal = std::array<Real, Topo::corners>;

  struct Pair {
    Direction forward;  ///< Of phi_i grad phi_j.
    Direction backward; ///< Of phi_j grad phi_i.
    Real mass;          ///< Of phi_i phi_j.
  };

  std::array<Pair, Topo::pairs.size()> pairs;
  Nodal lumped;

  [[nodiscard]] static PairIntegrals over(const CellGeometry& cell) {
    PairIntegrals result{};
    for (const QuadraturePoint& point : Quadrature(cell)) {
      for (int corner = 0; corner < Topo::corners; ++corner) {
        result.lumped[corner] += point.weight * point.basis[corner];
      }
      for (std::size_t k = 0; k < Topo::pairs.size(); ++k) {
        const auto [i, j] = Topo::pairs[k];
        result.pairs[k].mass += point.weight * point.basis[i] * point.basis[j];
        for (int axis = 0; axis < Topo::dimension; ++axis) {
          result.pairs[k].forward[axis] += point.weight * point.basis[i] * point.gradients[j][axis];
          result.pairs[k].backward[axis] += point.weight * point.basis[j] * point.gradients[i][axis];
        }
      }
    }
    return result;
  }

  /// The alpha of (20) over the wave speed. It is just enough for positivity.
  [[nodiscard]] double dissipation() const {
    double most = 0.0;
    for (const Pair& pair : pairs) {
      most = std::max({most, norm(pair.forward), norm(pair.backward)});
    }
    return Topo::corners * most;
  }

  [[nodiscard]] Real lumped_mass(int corner) const { return lumped[corner]; }
  [[nodiscard]] Real pair_mass(int pair) const { return pairs[pair].mass; }

  /// The integral of phi div F, as in (18). It takes differences, so that a uniform flux gives exactly zero.
  [[nodiscard]] Nodal galerkin(const std::array<Direction, Topo::corners>& flux) const {
    Nodal residual;
    unrolled<Topo::corners>([&](auto corner) { residual[corner] = 0.0; });
    unrolled<Topo::pairs.size()>([&](auto k) {
      const Direction difference = flux[Topo::pairs[k].second] - flux[Topo::pairs[k].first];
      residual[Topo::pairs[k].first] += dot(pairs[k].forward, difference);
      residual[Topo::pairs[k].second] -= dot(pairs[k].backward, difference);
    });
    return residual;
  }

  /// The integral of the gradient of each corner's basis function.
  [[nodiscard]] std::array<Direction, Topo::corners> basis_gradients() const {
    std::array<Direction, Topo::corners> gradients;
    gradients.fill(Direction::zero());
    unrolled<Topo::pairs.size()>([&](auto k) {
      const Direction difference = pairs[k].forward - pairs[k].backward;
      gradients[Topo::pairs[k].first] = gradients[Topo::pairs[k].first] - difference;
      gradients[Topo::pairs[k].second] += difference;
    });
    return gradients;
  }
};

/// The same for a simplex. Its gradients are constant and its corners alike, so a few numbers say it all.
template <Shape Form, class Real>
struct SimplexIntegrals {
  using Topo = Topology<Form>;
  using Direction = Vector<Real, Topo::dimension>;
  using Nodal = std::array<Real, Topo::corners>;

  std::array<Direction, Topo::dimension> slopes; ///< Of any phi_i times grad phi_j, from j = 1.
  Real lumped;

  [[nodiscard]] static SimplexIntegrals from(const PairIntegrals<Form, Real>& general) {
    SimplexIntegrals result{{}, general.lumped[0]};
    for (int k = 0; k < Topo::dimension; ++k) {
      result.slopes[k] = general.pairs[k].forward;
    }
    return result;
  }

  [[nodiscard]] Real lumped_mass(int /*corner*/) const { return lumped; }
  [[nodiscard]] Real pair_mass(int /*pair*/) const { return 1.0 / (Topo::corners + 1) * lumped; }

  [[nodiscard]] Nodal galerkin(const std::array<Direction, Topo::corners>& flux) const {
    Real each = dot(slopes[0], flux[1] - flux[0]);
    unrolled<Topo::dimension - 1>([&](auto k) { each += dot(slopes[k + 1], flux[k + 2] - flux[0]); });
    Nodal residual;
    unrolled<Topo::corners>([&](auto corner) { residual[corner] = each; });
    return residual;
  }

  [[nodiscard]] std::array<Direction, Topo::corners> basis_gradients() const {
    std::array<Direction, Topo::corners> gradients{Direction::zero()};
    for (int k = 0; k < Topo::dimension; ++k) {
      gradients[k + 1] = Real(Topo::corners) * slopes[k];
      gradients[0] = gradients[0] - gradients[k + 1];
    }
    return gradients;
  }
};

template <Shape Form, class Real>
using VolumeIntegrals =
    std::conditional_t<Topology<Form>::is_simplex, SimplexIntegrals<Form, Real>, PairIntegrals<Form, Real>>;

/// The area vector n_ij of the dual face on each edge, from the integrals g_i of the gradients of the basis
/// functions. Conservation asks that the n_ij of a corner add up to -g_i. They do as psi_j - psi_i, if L psi = g
/// for the Laplacian L of the graph of edges. In 2D and on simplices, these are the faces of the median dual.
template <Shape Form, class Direction, std::size_t Corners>
auto dual_faces(const std::array<Direction, Corners>& gradients) {
  using Topo = Topology<Form>;
  const auto laplacian = [](const std::array<Direction, Corners>& values) {
    std::array<Direction, Corners> result;
    result.fill(Direction::zero());
    for (const auto& [i, j] : Topo::edges) {
      result[i] += values[i] - values[j];
      result[j] += values[j] - values[i];
    }
    return result;
  };
  auto potential = gradients;
  Pack scale(Topo::is_simplex ? 1.0 / Corners : 0.5);
  if constexpr (Form == Shape::hexahedron) {
    // Only here has g parts with several eigenvalues: 2, 4 and 6. For those, 1 / L = (44 - 12 L + L^2) / 48.
    const auto once = laplacian(gradients);
    const auto twice = laplacian(once);
    for (std::size_t k = 0; k < Corners; ++k) {
      potential[k] = Pack(44.0) * gradients[k] - Pack(12.0) * once[k] + twice[k];
    }
    scale = 1.0 / 48;
  }
  std::array<Direction, Topo::edges.size()> faces;
  std::ranges::transform(Topo::edges, faces.begin(), [&](const auto& edge) {
    return scale * (potential[edge.second] - potential[edge.first]);
  });
  return faces;
}

} // namespace diphase
