// What the residuals need to know of an element's shape, at compile time.
#pragma once

#include <diphase/shape.hpp>

#include <algorithm>
#include <utility>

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

  static constexpr auto edges = [] {
    std::array<std::pair<int, int>, corners * dimension / 2> result{};
    std::ranges::copy_if(pairs, result.begin(),
                         [](const auto& pair) { return traits.joins(pair.first, pair.second); });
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

} // namespace diphase
