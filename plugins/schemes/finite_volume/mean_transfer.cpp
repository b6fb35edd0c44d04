#include "mean_transfer.hpp"

#include <diphase/cell_map.hpp>

namespace diphase {

Buffer MeanTransfer::split(std::span<const Piece> pieces) {
  mesh_.elements().cells.update_ghosts(state_);
  Buffer rows(static_cast<Index>(pieces.size()), state_.width() + 1);
  for (Index k = 0; k < rows.size(); ++k) {
    copy_point(state_, pieces[k].cell, rows, k);
    rows[state_.width()][k] = mesh_.body_volume(pieces[k].cell);
  }
  for_each_family(pieces, [&](Index first, std::span<const Piece> family) {
    if (family.size() > 1) {
      add_slopes(family, rows.view().slice(first, static_cast<Index>(family.size())));
    }
  });
  return rows;
}

void MeanTransfer::add_slopes(std::span<const Piece> family, Batch parts) {
  const Connectivity& connectivity = mesh_.connectivity();
  const Index cell = family.front().cell;
  const CellMap map(mesh_.elements(), cell);
  measures_.clear();
  Measure whole{0.0, Point::zero()};
  for (const Piece& piece : family) {
    Measure& part = measures_.emplace_back(map.measure(piece.lowest_corner, piece.size));
    part.volume *= mesh_.geometry().weight(part.centroid);
    part.centroid = part.centroid - connectivity.centres[cell];
    whole = {whole.volume + part.volume, whole.centroid + part.volume * part.centroid};
  }
  const auto way_to = [&](Index k) { return measures_[k].centroid - (1.0 / whole.volume) * whole.centroid; };

  GradientFit fit(mesh_.dimension());
  neighbours_.clear();
  for (const Index face : connectivity.cell_faces[cell]) {
    if (const Index other = connectivity.across(face, cell); other < state_.size()) {
      neighbours_.emplace_back(other, fit.add(connectivity.centres[other] - connectivity.centres[cell]));
    }
  }
  const Matrix inverse = fit.inverse();
  double factor = 1.0;
  gradients_.clear();
  for (int variable = 0; variable < model_.equation_count(); ++variable) {
    const double* values = state_[variable];
    const double noise = 1e-12 * std::abs(values[cell]);
    Point moment = Point::zero();
    double lowest = 0.0;
    double highest = 0.0;
    for (const auto& [other, weight] : neighbours_) {
      moment += (values[other] - values[cell]) * weight;
      lowest = std::min(lowest, values[other] - values[cell]);
      highest = std::max(highest, values[other] - values[cell]);
    }
    gradients_.push_back(inverse * moment);
    // A momentum obeys no maximum principle, and may be mere noise.
    for (Index k = 0; k < parts.size() && !model_.variables().conserved.quantity_of(variable).is_vector; ++k) {
      if (const double change = dot(gradients_.back(), way_to(k));
          change > highest + noise || change < lowest - noise) {
        factor = std::min(factor, (change > 0.0 ? highest : lowest) / change);
      }
    }
  }

  for (Index k = 0; k < parts.size(); ++k) {
    for (int variable = 0; variable < model_.equation_count(); ++variable) {
      parts[variable][k] += factor * dot(gradients_[variable], way_to(k));
    }
  }
  violations_.clear();
  model_.find_violations(parts.components(0, state_.width()), violations_);
  for (Index k = 0; k < parts.size() && !violations_.empty(); ++k) {
    copy_point(state_, cell, parts, k);
  }
  flat_cells_ += violations_.empty() ? 0 : 1;
}

} // namespace diphase
