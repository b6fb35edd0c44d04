// A limiter that acts beforehand: it turns cell means into values on each cell's faces.
// pointwise/slope_limiter.hpp builds one from a limiter function.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/mesh.hpp>

#include <memory>
#include <string_view>

namespace diphase {

/// A run of cells along x in a Cartesian grid, with one layer of neighbours all round, corners included.
struct GridStencil {
  int dimension;
  ConstBatch cells;
  /// How far the arrays of the neighbours lie from those of `cells`, below and above along each axis.
  std::array<std::array<std::ptrdiff_t, 2>, max_dimension> offsets;
};

class GridReconstruction {
public:
  virtual ~GridReconstruction() = default;

  /// Writes the state on the lower (`side` = 0) and upper (1) face along each axis, in the components from
  /// `(2 * axis + side) * width`.
  virtual void reconstruct(const GridStencil& stencil, Batch face_states) = 0;
};

class MeshReconstruction {
public:
  virtual ~MeshReconstruction() = default;

  /// `states` has a point for each cell, and then for the mirror image of a cell across each boundary face:
  /// see Connectivity::across. For the cells up to Ownership::near, this writes the state at the centre of
  /// their k-th face in the components from `k * width`.
  virtual void reconstruct(ConstBatch states, Batch face_states) = 0;
};

class Reconstruction {
public:
  static constexpr std::string_view name = "reconstruction";
  virtual ~Reconstruction() = default;

  // `width` is the number of components of a state. On a mesh, it is the model's primitive one.
  // The caller keeps this object and the mesh alive.
  /// Null if a GridStencil is too small for the method. A scheme then treats the grid as any other mesh.
  [[nodiscard]] virtual std::unique_ptr<GridReconstruction> on_grid(const Grid& grid, int width) const = 0;
  [[nodiscard]] virtual std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const = 0;
};

} // namespace diphase
