// The detector of smooth extrema: Bacigaluppi et al., (29), in any dimension.
//
// A field is smooth at a point if each of its derivatives, continued linearly halfway to each neighbour,
// stays within the range that the derivative has over the point and its neighbours.
#pragma once

#include <diphase/capabilities/update_check.hpp>
#include <diphase/simd/gather.hpp>

namespace diphase {

class SmoothnessDetector {
public:
  /// `neighbours` is the packed form of the graph's, filled up with each point itself.
  SmoothnessDetector(const PointGraph& graph, const PackedAdjacency& neighbours);

  /// Finds the roughness of a field at some points.
  void measure(const double* field, const IndexSet& points);

  /// By how much a continued derivative passes its range. It is at most zero where the field is smooth, and
  /// not a number beside a value that is none.
  [[nodiscard]] double roughness(Index point) const { return roughness_[0][point]; }

private:
  template <int Dim>
  void measure(const double* field, const IndexSet& points);
  template <int Dim>
  [[nodiscard]] Vector<Pack, Dim> gradient(const double* field, Index first) const;
  template <int Dim>
  [[nodiscard]] Pack roughness_of_pack(Index first) const;

  const Adjacency& point_neighbours_;
  const PackedAdjacency& neighbours_;
  Buffer positions_;
  Buffer inverse_moments_; ///< Of the least-squares fit over each point's neighbours.
  Buffer gradients_;
  Buffer roughness_;
  IndexSet stencil_;
  PackList packs_;
};

} // namespace diphase
