// The divergences of finite volumes on a Cartesian grid that stands for a round body, or a duct without steps.
#pragma once

#include "sweep.hpp"

#include "common/flow/hoop_flux.hpp"

namespace diphase {

class GridBody {
public:
  /// No row may be longer than `length`.
  GridBody(const SweepParts& parts, const Grid& grid, Index length);

  /// Takes the slopes from some of a row of cells. `cells` reaches one further at each end.
  void flatten(ConstBatch cells, const std::array<Batch, 2>& faces);

  /// Through the lower and the upper faces along each axis, for a row of cells.
  using RowFluxes = std::array<std::array<ConstBatch, 2>, 2>;

  /// For the owned cells from `first`, as many as `primitive` has. The result is valid until the next call.
  [[nodiscard]] ConstBatch find_divergences(const GridPoint& first, ConstBatch primitive, const RowFluxes& fluxes);

private:
  const Model& model_;
  const Grid& grid_;
  bool is_duct_;
  int axis_;
  HoopFlux hoop_;
  Buffer ratios_; ///< Along that axis of the block, the lower and the upper face's area over the cell's volume.
  // For one row.
  Buffer own_ratios_;
  Buffer spreadings_;
  Buffer divergences_;
  Buffer cones_;
};

} // namespace diphase
