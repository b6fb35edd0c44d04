// THINC/QQ: a jump with the profile of a tanh across a quadratic surface. Wakimura et al., (20) to (24).
//
// With z = 2 beta P / L, a value lies the share s = A E / (1 + A E) of the way from one bound to the other, where
// A = exp(z), and E places the jump. L is the cell's thickness along the normal, which suits stretched cells too.
#pragma once

#include "stencils.hpp"

namespace diphase {

template <int Dim>
class Thinc {
public:
  Thinc(const Mesh& mesh, int width, int sides, double beta)
      : width_(width), beta_(beta), cell_count_(mesh.cell_count()),
        around_(mesh.elements().vertices.size(), [&](Index vertex) { return states_around(mesh, vertex); }),
        corners_(cell_count_, [&](Index cell) { return corners_of(mesh, cell); }),
        inside_(cell_count_, [&](Index cell) { return points_in(mesh, cell); }),
        at_vertices_(mesh.elements().vertices.size(), width * width_of<AtVertex>) {
    for (int side = 0; side < sides; ++side) {
      on_sides_.emplace_back(cell_count_, [&](Index cell) { return points_on(mesh, cell, side); });
    }
  }

  /// As MeshReconstruction, for the owned cells, with the mean over each face. `misfits` are the largest jumps that
  /// the other candidate leaves across each cell's faces. Where those are small, or a variable is not strictly
  /// between its neighbours' bounds, this copies that candidate.
  void reconstruct(ConstBatch states, ConstBatch otherwise, ConstBatch misfits, Batch face_states) {
    for (Index first = 0; first < at_vertices_.size(); first += lanes) {
      for (int variable = 0; variable < width_; ++variable) {
        survey_vertices(states[variable], first, vertex_values(variable));
      }
    }
    for (Index first = 0; first < cell_count_; first += lanes) {
      for (int variable = 0; variable < width_; ++variable) {
        reconstruct_pack(load(states[variable] + first), load(misfits[variable] + first), variable, first,
                         otherwise, face_states);
      }
    }
  }

private:
  using Direction = Vector<Pack, Dim>;

  // As shares of the range of a cell's bounds. A mean within the margin of a bound has no jump. A tanh misses a
  // smooth field by far more than the least misfit, so where a slope does better than that, it need not be tried.
  static constexpr double margin = 1e-8;
  static constexpr double least_misfit = 0.02;
  static constexpr double tiny = 1e-140;

  struct AtVertex {
    Pack lowest;
    Pack highest;
    Pack steepness;
    Direction normal;
  };

  /// z as a function of the offset from the centre.
  struct Surface {
    Direction slope;
    std::array<Direction, Dim> bend; ///< Half of the derivative of the slope by each axis.

    [[nodiscard]] Pack at(const Direction& offset) const {
      Direction secant = slope;
      for (int axis = 0; axis < Dim && Dim > 1; ++axis) {
        secant += offset[axis] * bend[axis];
      }
      return dot(secant, offset);
    }
  };

  [[nodiscard]] Batch vertex_values(int variable) {
    return at_vertices_.view().components(variable * width_of<AtVertex>, width_of<AtVertex>);
  }

  [[gnu::flatten]] void survey_vertices(const double* means, Index first, const Batch results) const {
    const auto terms = around_[first];
    if (terms.empty()) {
      return;
    }
    const Pack origin = terms.front().target.gather(means);
    AtVertex vertex{origin, origin, 0.0, Direction::zero()};
    for (const auto& term : terms.subspan(1)) {
      const Pack value = term.target.gather(means);
      vertex.lowest = min(vertex.lowest, value);
      vertex.highest = max(vertex.highest, value);
      vertex.normal += (value - origin) * term.fit;
    }
    vertex.steepness = norm(vertex.normal);
    vertex.normal = (1.0 / (vertex.steepness + tiny)) * vertex.normal;
    store(results, first, vertex);
  }

  /// (22) and (23), from the unit normals at the corners. `sign` is that of the side on which z rises.
  [[nodiscard]] Surface fit_surface(ConstBatch vertices, Index first, const Pack& sign) const {
    Surface surface{Direction::zero(), {}};
    surface.bend.fill(Direction::zero());
    for (const auto& corner : corners_[first]) {
      const Direction normal = corner.target.template gather_vector<Dim>(vertices.components(3, Dim));
      surface.slope += corner.weight * corner.target.gather(vertices[2]) * normal;
      for (int axis = 0; axis < Dim; ++axis) {
        surface.bend[axis] += corner.fit[axis] * normal;
      }
    }
    const Pack steepness = norm(surface.slope);
    const Direction normal = select(steepness > tiny, (1.0 / steepness) * surface.slope, Direction::unit(0));
    Pack front(0.0);
    Pack back(0.0);
    for (const auto& corner : corners_[first]) {
      front = max(front, dot(normal, corner.offset));
      back = min(back, dot(normal, corner.offset));
    }
    const Pack scale = sign * (2.0 * beta_) / (front - back);
    surface.slope = scale * normal;
    for (Direction& row : surface.bend) {
      row = 0.5 * scale * row;
    }
    return surface;
  }

  /// A, as a numerator and a denominator. Beyond 1D it is a Padé approximant, which is good to 2e-3 within a cell
  /// and several times as quick. It also stays bounded, whatever the curvature in a sliver.
  [[nodiscard]] static std::array<Pack, 2> exponential(const Surface& surface, const Direction& offset) {
    if constexpr (Dim == 1) {
      return {exp(surface.at(offset)), 1.0};
    } else {
      const Pack odd = 0.125 * surface.at(offset);
      const Pack even = 1.0 + (1.0 / 3.0) * odd * odd;
      const auto fourth_power = [](const Pack& base) { return (base * base) * (base * base); };
      return {fourth_power(even + odd), fourth_power(even - odd)};
    }
  }

  /// The E at which the cell's mean of s is `share`: (24).
  [[nodiscard]] Pack place_jump(const Surface& surface, Index first, const Pack& share) const {
    if constexpr (Dim == 1) {
      const Pack growth = xsimd::expm1(2.0 * beta_ * share);
      return growth / (std::exp(beta_) - (1.0 + growth) * std::exp(-beta_));
    } else {
      const auto points = inside_[first];
      std::array<Pack, max_corners> factors;
      Pack mean(0.0);
      for (std::size_t k = 0; k < points.size(); ++k) {
        const auto [above, below] = exponential(surface, points[k].offset);
        factors[k] = above / below;
        mean += points[k].weight * factors[k];
      }
      // The mean is concave in E, and this start lies below the root. So Newton's method cannot overshoot.
      Pack place = share / ((1.0 - share) * mean);
      for (int iteration = 0; iteration < 2; ++iteration) {
        Pack reached(0.0);
        Pack slope(0.0);
        for (std::size_t k = 0; k < points.size(); ++k) {
          const Pack rest = 1.0 / (1.0 + factors[k] * place);
          reached += points[k].weight * factors[k] * rest * place;
          slope += points[k].weight * factors[k] * rest * rest;
        }
        place += (share - reached) / slope;
      }
      return place;
    }
  }

  [[gnu::flatten]] void reconstruct_pack(const Pack& mean, const Pack& misfit, int variable, Index first,
                                         const ConstBatch otherwise, const Batch face_states) {
    const ConstBatch vertices = vertex_values(variable);
    Pack lowest = mean;
    Pack highest = mean;
    for (const auto& corner : corners_[first]) {
      lowest = min(lowest, corner.target.gather(vertices[0]));
      highest = max(highest, corner.target.gather(vertices[1]));
    }
    // Shares count from the nearer bound, so a trace keeps its digits, and a variable and its negative fare alike.
    const Mask from_lowest = mean - lowest <= highest - mean;
    const Pack base = select(from_lowest, lowest, highest);
    const Pack span = select(from_lowest, highest, lowest) - base;
    const Mask has_jump = abs(mean - base) > max(margin * abs(span), tiny) && misfit > least_misfit * abs(span);

    const int sides = static_cast<int>(on_sides_.size());
    if (!any(has_jump)) {
      for (int component = variable; component < sides * width_; component += width_) {
        store(face_states[component] + first, load(otherwise[component] + first));
      }
      return;
    }
    const Surface surface = fit_surface(vertices, first, select(from_lowest, 1.0, -1.0));
    const Pack place = place_jump(surface, first, select(has_jump, (mean - base) / span, 0.5));
    for (int side = 0; side < sides; ++side) {
      Pack share(0.0);
      for (const auto& point : on_sides_[side][first]) {
        const auto [above, below] = exponential(surface, point.offset);
        share += point.weight * place * above / (below + place * above);
      }
      const int component = side * width_ + variable;
      store(face_states[component] + first,
            select(has_jump, base + span * share, load(otherwise[component] + first)));
    }
  }

  int width_;
  double beta_;
  Index cell_count_;
  PackedTerms<Dim> around_;
  PackedTerms<Dim> corners_;
  PackedTerms<Dim> inside_;
  std::vector<PackedTerms<Dim>> on_sides_;
  Buffer at_vertices_;
};

} // namespace diphase
