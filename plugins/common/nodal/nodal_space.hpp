// The polynomials of one degree on a mesh: their nodes, with the geometry of each block of owned cells.
#pragma once

#include "node_layout.hpp"

namespace diphase {

/// Its batches are as kernels see a block.
struct BlockGeometry {
  // At the nodes.
  Buffer metrics; ///< See CellMeasurer::of_nodes.
  Buffer volumes;
  Buffer inverse_volumes;

  // At the face points. Both cells of a face have the same unit normal, to the bit, and so find the same flux.
  Buffer normals;
  Buffer areas; ///< Negative where the normal points inwards.

  // At the links between subcells.
  Buffer link_normals;
  Buffer link_areas;

  Buffer inverse_lengths; ///< For each cell, the largest of a subcell's surface over twice its volume.

  Buffer spreadings{}; ///< At the nodes, the integral of the basis function times grad w. A plane has none.
  /// A face point at which the area of a duct jumps. It has the narrowest one in `areas`.
  struct Step {
    Index point;
    Junction junction;
  };
  std::vector<Step> steps{};
};

class NodalSpace final : public NodeLayout {
public:
  /// All ranks construct it together. Throws InputError.
  NodalSpace(const Mesh& mesh, int degree);

  /// For an owned block.
  [[nodiscard]] const BlockGeometry& geometry(const Block& block) const {
    return geometries_[is_uniform_ ? 0 : &block - blocks().data()];
  }
  /// Of all points, ghosts included.
  [[nodiscard]] std::span<const Point> positions() const { return positions_; }
  [[nodiscard]] double node_volume(Index point) const;
  [[nodiscard]] double node_volume(Index cell, int node) const {
    return geometry(block_of(cell)).volumes[0][node * block_of(cell).type.width + seat(cell).lane];
  }

  /// A row for each face point of a side: its outward area vector.
  [[nodiscard]] Eigen::MatrixXd side_areas(Index cell, int side) const;

  /// The mean over each cell of a block, as kernels see it.
  void find_means(const Block& block, ConstBatch at_nodes, Batch means) const;

private:
  [[nodiscard]] BlockGeometry measure(const Block& block) const;
  void measure_nodes(const Block& block, Index lane, BlockGeometry& geometry) const;
  [[nodiscard]] Eigen::MatrixXd measure_faces(const Block& block, Index lane, BlockGeometry& geometry) const;
  void measure_links(const Block& block, Index lane, const Eigen::MatrixXd& outward, BlockGeometry& geometry) const;
  [[nodiscard]] Eigen::MatrixXd weighted_links(const Block& block, Index lane, const Eigen::MatrixXd& outward,
                                               const BlockGeometry& geometry) const;
  [[nodiscard]] BodyWeight weight_in(Index cell) const;
  [[nodiscard]] CellMap map_of(Index cell) const;
  [[nodiscard]] Eigen::MatrixXd face_areas(Index cell) const;
  [[nodiscard]] bool leads(Index cell, int side) const;

  bool is_uniform_; ///< All blocks of a plane grid share one geometry, which then stays in cache.
  std::vector<BlockGeometry> geometries_;
  std::vector<Point> positions_;
};

} // namespace diphase
