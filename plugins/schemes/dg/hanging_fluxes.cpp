#include "hanging_fluxes.hpp"

#include "common/limiting/ladder.hpp"
#include "common/nodal/rows.hpp"

namespace diphase {

HangingFluxes::Faces::Faces(const std::vector<Point>& areas, const Model& model, const RiemannFlux& flux)
    : normals(static_cast<Index>(areas.size()), model.dimension()), fine(normals.size(), model.width()),
      coarse(normals.size(), model.width()), fluxes(normals.size(), flux.sides() * model.flux_width()) {
  for (Index k = 0; k < normals.size(); ++k) {
    sizes.push_back(norm(areas[k]));
    set_point(normals, k, sizes.back() > 0.0 ? (1.0 / sizes.back()) * areas[k] : Point::unit(0));
  }
}

HangingFluxes::HangingFluxes(const NodalSpace& space, const Model& model, const RiemannFlux& flux)
    : space_(space), type_(space.blocks().front().type), mortar_(space.mortar()), model_(model), flux_(flux),
      fluxes_in_joint_(mortar_.size() + type_.reference.points_on_side()), targets_(space.owned_blocks().size()),
      conserved_(type_.node_points(), model.width()) {
  std::map<Index, Index> places;
  std::array<std::vector<Point>, 2> areas;
  for (const SplitSide& split : space.mesh().connectivity().split_sides) {
    add_joint(split, places, areas);
  }
  const auto blocks = static_cast<Index>((cells_.size() + type_.width - 1) / type_.width);
  primitive_ = Buffer(blocks * type_.node_points(), model.width());
  traces_ = Buffer(blocks * type_.face_points(), model.width());
  lattice_ = Faces(areas[0], model, flux);
  overlaps_ = Faces(areas[1], model, flux);
  top_ = Buffer(static_cast<Index>(joints_.size()) * fluxes_in_joint_, model.flux_width());
  lower_ = Buffer(top_.size(), top_.width());
}

/// `places` has that of each cell in `cells_`. `areas` are those of the lattices and of the overlaps.
void HangingFluxes::add_joint(const SplitSide& split, std::map<Index, Index>& places,
                              std::array<std::vector<Point>, 2>& areas) {
  const Mesh& mesh = space_.mesh();
  Joint joint{{split.cell}, std::vector<Index>(fluxes_in_joint_), std::vector<Index>(fluxes_in_joint_)};
  for (Index face = split.first_face; face < split.end_face; ++face) {
    joint.cells.push_back(mesh.connectivity().face_cells[face][0]);
  }
  if (std::ranges::min(joint.cells) >= mesh.cell_count()) {
    return;
  }
  const auto number = static_cast<Index>(joints_.size());
  const int count = type_.reference.points_on_side();
  const auto add_point = [&](Index cell, int face_point, int flux) {
    const auto [entry, is_new] = places.try_emplace(cell, cells_.size());
    if (is_new) {
      cells_.push_back(cell);
    }
    const auto [block, lane] = std::div(entry->second, type_.width);
    joint.traces[flux] = block * type_.face_points() + face_point * type_.width + lane;
    joint.nodes[flux] =
        block * type_.node_points() + type_.reference.face_points[face_point].node * type_.width + lane;
    if (cell < mesh.cell_count()) {
      const NodeLayout::Seat& seat = space_.seat(cell);
      targets_[seat.block].push_back(
          {number, number * fluxes_in_joint_ + flux, face_point * type_.width + seat.lane});
    }
  };

  std::vector<Point> lattice(mortar_.size(), Point::zero());
  for (Index face = split.first_face; face < split.end_face; ++face) {
    const auto [cell, side, points] = space_.finer_side(split, face);
    const Eigen::MatrixXd outward = space_.side_areas(cell, side);
    for (int k = 0; k < count; ++k) {
      add_point(cell, side * count + k, points[k]);
      std::ranges::copy(outward.row(k), lattice[points[k]].components.begin());
    }
  }
  for (int k = 0; k < count; ++k) {
    add_point(split.cell, split.side * count + k, mortar_.size() + k);
  }
  areas[0].insert(areas[0].end(), lattice.begin(), lattice.end());
  for (Index overlap = 0; overlap < mortar_.to_overlaps.rows(); ++overlap) {
    Point& area = areas[1].emplace_back(Point::zero());
    for (int k = 0; k < mortar_.size(); ++k) {
      area += mortar_.to_overlaps(overlap, k) * lattice[k];
    }
  }
  joints_.push_back(std::move(joint));
}

void HangingFluxes::prepare(ConstBatch conserved) {
  const auto count = static_cast<Index>(cells_.size());
  for (Index block = 0; block * type_.width < count; ++block) {
    for (Index lane = 0; lane < type_.width; ++lane) {
      const Index cell = cells_[std::min(block * type_.width + lane, count - 1)];
      for (int node = 0; node < type_.reference.node_count(); ++node) {
        copy_point(conserved, space_.point(cell, node), conserved_, node * type_.width + lane);
      }
    }
    const Batch primitive = primitive_.view().slice(block * type_.node_points(), type_.node_points());
    model_.to_primitive(conserved_, primitive);
    type_.kernels->find_traces(primitive, traces_.view().slice(block * type_.face_points(), type_.face_points()));
  }
  find_top_level();
  has_lower_ = false;
}

/// Leaves the fluxes times their areas.
void HangingFluxes::solve(Faces& faces) const {
  for_each_batch(faces.normals.size(), [&](Index first, Index count) {
    const auto part = [&](Buffer& values) { return values.view().slice(first, count); };
    flux_.evaluate(part(faces.fine), part(faces.coarse), part(faces.normals), part(faces.fluxes));
  });
  for (int k = 0; k < faces.fluxes.width(); ++k) {
    row(faces.fluxes, k) *= ConstRow(faces.sizes.data(), faces.fluxes.size());
  }
}

void HangingFluxes::find_top_level() {
  const int size = mortar_.size();
  for (int k = 0; k < model_.width(); ++k) {
    Index face = 0;
    for (const Joint& joint : joints_) {
      for (int point = 0; point < size; ++point, ++face) {
        lattice_.fine[k][face] = traces_[k][joint.traces[point]];
        lattice_.coarse[k][face] =
            mortar_.to_fine(point, [&](int own) { return traces_[k][joint.traces[size + own]]; });
      }
    }
  }
  solve(lattice_);
  for (int k = 0; k < top_.width(); ++k) {
    for (Index joint = 0; joint < std::ssize(joints_); ++joint) {
      double* outward = top_[k] + joint * fluxes_in_joint_;
      const double* for_coarse = lattice_.fluxes[lattice_.fluxes.width() - top_.width() + k] + joint * size;
      std::copy_n(lattice_.fluxes[k] + joint * size, size, outward);
      for (int point = size; point < fluxes_in_joint_; ++point) {
        outward[point] = -mortar_.to_coarse(point - size, [&](int fine) { return for_coarse[fine]; });
      }
    }
  }
}

void HangingFluxes::find_lower_level() {
  Index face = 0;
  for (const Joint& joint : joints_) {
    for (const auto& [coarse, fine] : mortar_.overlaps) {
      copy_point(primitive_, joint.nodes[fine], overlaps_.fine, face);
      copy_point(primitive_, joint.nodes[mortar_.size() + coarse], overlaps_.coarse, face++);
    }
  }
  solve(overlaps_);
  set_to_zero(lower_);
  for (int k = 0; k < lower_.width(); ++k) {
    const double* for_fine = overlaps_.fluxes[k];
    const double* for_coarse = overlaps_.fluxes[overlaps_.fluxes.width() - lower_.width() + k];
    for (Index first = 0; first < lower_.size(); first += fluxes_in_joint_) {
      for (const auto& [coarse, fine] : mortar_.overlaps) {
        lower_[k][first + fine] += *for_fine++;
        lower_[k][first + mortar_.size() + coarse] -= *for_coarse++;
      }
    }
  }
}

void HangingFluxes::impose(Index block, const double* levels, Batch outward) {
  for (const auto& [joint, flux, face_point] : targets_[block]) {
    double lowest = level::full;
    for (const Index cell :
         std::span(joints_[joint].cells).first(levels != nullptr ? joints_[joint].cells.size() : 0)) {
      lowest = std::min(lowest, levels[cell]);
    }
    if (lowest < level::full && !std::exchange(has_lower_, true)) {
      find_lower_level();
    }
    for (int k = 0; k < outward.width(); ++k) {
      outward[k][face_point] = level::blend(lowest, top_[k][flux], lower_[k][flux]);
    }
  }
}

} // namespace diphase
