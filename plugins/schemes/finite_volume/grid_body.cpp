#include "grid_body.hpp"

#include "standing_shocks.hpp"

namespace diphase {

GridBody::GridBody(const SweepParts& parts, const Grid& grid, Index length)
    : model_(parts.model), grid_(grid), is_duct_(parts.mesh.geometry().is_duct()),
      axis_(parts.mesh.geometry().axis()), hoop_(parts.model), ratios_(grid.block.extent(axis_), 2),
      own_ratios_(length, 2), spreadings_(length, grid.dimension), divergences_(length, parts.model.flux_width()),
      cones_(length + 4, 2) {
  const Mesh& mesh = parts.mesh;
  for (Index k = 0; k < ratios_.size(); ++k) {
    const GridPoint cell = grid.block.lower + k * GridPoint::unit(axis_);
    const auto weight = [&](double within) {
      return mesh.geometry().weight(grid.position(cell, within * Point::unit(axis_)));
    };
    for (int end = 0; end < 2; ++end) {
      ratios_[end][k] = grid.dimension == 1
                            ? mesh.body_area(mesh.connectivity().cell_faces[k][end]) / mesh.body_volume(k)
                            : weight(end) / (weight(0.5) * grid.spacing(axis_));
    }
  }
}

void GridBody::flatten(ConstBatch cells, const std::array<Batch, 2>& faces) {
  if (!is_duct_) {
    return;
  }
  model_.wave_cones(cells.slice(-1, cells.size() + 2), cones_.first(cells.size() + 2));
  for (Index cell = 0; cell < cells.size(); ++cell) {
    if (has_standing_shock(cones_, cell, cell + 2)) {
      copy_point(cells, cell, faces[0], cell);
      copy_point(cells, cell, faces[1], cell);
    }
  }
}

[[gnu::flatten]] ConstBatch GridBody::find_divergences(const GridPoint& first, ConstBatch primitive,
                                                       const RowFluxes& fluxes) {
  const Index count = primitive.size();
  const Index place = first[axis_] - grid_.block.lower[axis_];
  for (int end = 0; end < 2; ++end) {
    axis_ == 0 ? std::copy_n(ratios_[end] + place, count, own_ratios_[end])
               : std::fill_n(own_ratios_[end], count, ratios_[end][place]);
  }
  const double* lower = own_ratios_[0];
  const double* upper = own_ratios_[1];
  store_exactly(spreadings_[axis_], count, [=](Index i) { return load(upper + i) - load(lower + i); });

  const int other = grid_.dimension - 1 - axis_;
  const double inverse_spacing = other != axis_ ? 1.0 / grid_.spacing(other) : 0.0;
  for (int k = 0; k < divergences_.width(); ++k) {
    const std::array radial{fluxes[axis_][0][k], fluxes[axis_][1][k]};
    const std::array axial{fluxes[other][0][k], fluxes[other][1][k]};
    store_exactly(divergences_[k], count, [=](Index i) {
      return (load(upper + i) * load(radial[1] + i) - load(lower + i) * load(radial[0] + i)) +
             inverse_spacing * (load(axial[1] + i) - load(axial[0] + i));
    });
  }
  hoop_.subtract(primitive, spreadings_, divergences_);
  return divergences_.first(count);
}

} // namespace diphase
