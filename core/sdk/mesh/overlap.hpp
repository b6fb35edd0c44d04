// How two adaptive meshes with the same roots lie on each other.
#pragma once

#include <diphase/mesh.hpp>
#include <diphase/transfer.hpp>

namespace diphase {

/// The pieces into which the cells of another mesh cut the owned ones.
[[nodiscard]] std::vector<Piece> pieces_of(const Mesh& mesh, const Mesh& other);

/// The finest mesh whose cells are made of whole cells of each.
[[nodiscard]] CellLevels coarser_of(const Mesh& a, const Mesh& b);

// All ranks call these two together.

/// Shifts rows between the ranks, and keeps their order, so that this rank has `count`.
[[nodiscard]] Buffer hand_over(Buffer rows, Index count);

/// From the means over the cells of a mesh that is nowhere coarser.
[[nodiscard]] Buffer means_on(const Mesh& coarse, const Mesh& fine, ConstBatch means);

} // namespace diphase
