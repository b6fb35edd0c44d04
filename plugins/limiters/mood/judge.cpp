#include "judge.hpp"

namespace diphase {
namespace {

/// Differences below this share of a field's natural scale are round-off.
constexpr double round_off = 1e-11;

/// The share of a cell's leeway that a kink may have. The detector's wide stencil understates kinks.
constexpr double kink_share = 0.1;

/// The fields to judge, and then every other component of a vector. A velocity obeys no maximum principle, but
/// its variation shows where the flow is steep.
std::vector<int> with_vectors(std::vector<int> components, const Layout& fields) {
  for (const Layout::Entry& field : fields) {
    for (int component = field.first; component < field.first + field.width && field.is_vector; ++component) {
      if (std::ranges::count(components, component) == 0) {
        components.push_back(component);
      }
    }
  }
  return components;
}

bool shares_points(const PointGraph& graph) {
  for (Index point = 0; point < graph.point_cells.size(); ++point) {
    if (graph.point_cells[point].size() > 1) {
      return true;
    }
  }
  return false;
}

} // namespace

MoodJudge::MoodJudge(const Model& model, const MoodSettings& settings, const PointGraph& graph)
    : model_(model), graph_(graph), tolerance_(settings.tolerance), relaxation_(settings.relaxation),
      judged_(static_cast<int>(settings.fields.size())),
      neighbours_(graph.point_neighbours, [](Index point) { return point; }), smoothness_(graph, neighbours_),
      values_(graph.point_cells.size(),
              static_cast<int>(with_vectors(settings.fields, model.variables().fields).size())),
      lowest_(values_.size(), values_.width()), highest_(values_.size(), values_.width()),
      scales_(values_.size(), values_.width()), conserved_(batch_size, model.width()),
      primitive_(batch_size, model.width()), fields_(batch_size, model.variables().fields.width()),
      nearby_cells_(graph.cell_points.size()), suspect_points_(values_.size()) {
  for (const int component : with_vectors(settings.fields, model.variables().fields)) {
    watched_.push_back({component, model.variables().fields.quantity_of(component).unit.empty() ? 1.0 : 0.0});
  }
  if (!ranks::any(shares_points(graph))) {
    ranges_ = std::make_unique<FieldRanges>(graph.mesh, graph.cell_points);
  }
  // From the bounding box, since a sum over the cells would depend on the partition.
  const double root = 1.0 / graph.mesh.dimension();
  const Bounds box = graph.mesh.bounds();
  for (int axis = 0; axis < graph.mesh.dimension(); ++axis) {
    domain_size_ *= std::pow(box.upper[axis] - box.lower[axis], root);
  }
  for (Index cell = 0; cell < graph.mesh.cell_count(); ++cell) {
    cell_sizes_.push_back(std::pow(graph.mesh.cell_volume(cell), root));
  }
}

void MoodJudge::evaluate(ConstBatch conserved, std::span<const Index> packs) {
  for_each_batch(packs, [&](std::span<const Index> some) {
    const ConstBatch states = collect(conserved, some, conserved_);
    model_.to_primitive(states, primitive_.first(states.size()));
    model_.fields(primitive_.first(states.size()), fields_.first(states.size()));
    for (int field = 0; field < judged_; ++field) {
      scatter(fields_.view().components(watched_[field].component, 1), some, values_.view().components(field, 1));
    }
  });
}

void MoodJudge::begin_step(ConstBatch conserved) {
  steepness_.assign(cell_sizes_.size(), -1.0);
  is_first_candidate_ = true;
  for_each_batch(conserved.size(), [&](Index first, Index count) {
    const auto keep_watched = [&](Buffer& kept) {
      for (int field = 0; field < kept.width(); ++field) {
        std::copy_n(fields_[watched_[field].component], count, kept[field] + first);
      }
    };
    model_.to_primitive(conserved.slice(first, count), primitive_.first(count));
    model_.fields(primitive_.first(count), fields_.first(count));
    keep_watched(values_);
    model_.field_scales(primitive_.first(count), fields_.first(count));
    keep_watched(scales_);
  });
  const auto extreme = [&](const double* values, double sign) {
    return ranks::max(largest(values_.size(), [&](Index i) { return sign * load(values + i); }));
  };
  for (int field = 0; field < judged_; ++field) {
    Watched& watched = watched_[field];
    watched.range = extreme(values_[field], 1.0) + extreme(values_[field], -1.0);
    if (ranges_ && !has_subcells()) {
      watched.span = ranges_->find(values_[field]);
    }
    watched.noise = round_off * std::max(extreme(scales_[field], 1.0), watched.least_scale);
  }
  for (int field = 0; field < values_.width(); ++field) {
    find_bounds(field);
  }
}

void MoodJudge::find_bounds(int field) {
  const double* values = values_[field];
  for (Index first = 0; first < values_.size(); first += lanes) {
    Pack lowest = load(values + first);
    Pack highest = lowest;
    for (const PackIndex& neighbour : neighbours_[first]) {
      const Pack value = neighbour.gather(values);
      lowest = min(lowest, value);
      highest = max(highest, value);
    }
    store(lowest_[field] + first, lowest);
    store(highest_[field] + first, highest);
  }
}

/// A cell's bounds (26) hold those of each of its points, so only cells around a point that leaves its own
/// bounds need a closer look.
void MoodJudge::find_suspects(int field, const IndexSet& changed) {
  nearby_cells_.clear();
  const double* values = values_[field];
  const double* lowest = lowest_[field];
  const double* highest = highest_[field];
  for (const Index first : packs_) {
    const Pack value = load(values + first);
    const Pack slack = allowance(field, load(scales_[field] + first));
    const Mask is_outside = value < load(lowest + first) - slack || value > load(highest + first) + slack;
    if (!any(is_outside)) {
      continue;
    }
    for_each_lane(is_outside && first_lanes(values_.size() - first), [&](Index lane) {
      if (changed.contains(first + lane)) {
        nearby_cells_.insert(graph_.point_cells[first + lane]);
      }
    });
  }
}

/// The ripples of upwind schemes look smooth, and grow by less than the leeway in each step. So points must also
/// stay within the range of the cells, but for the error that a varying velocity leaves in them. Subcells take that
/// range from the candidate itself, so that a flow which is compressed evenly keeps its order.
void MoodJudge::find_ripples(int field, IndexSet& troubled) {
  const FieldRanges::Span range = has_subcells() ? ranges_->find(values_[field]) : watched_[field].span;
  for (Index first = 0; first < values_.size(); first += lanes) {
    const Pack value = load(values_[field] + first);
    const Pack excess =
        max(value - range.highest, range.lowest - value) - allowance(field, load(scales_[field] + first));
    for_each_lane(excess > 0.0 && first_lanes(values_.size() - first), [&](Index lane) {
      const Index cell = graph_.point_cells[first + lane].front();
      if (cell < graph_.mesh.cell_count() && ranges_->holds_in(cell) && !troubled.contains(cell) &&
          lanes_of(excess)[lane] > FieldRanges::stirring * steepness_from(judged_, cell) * scale_in(field, cell)) {
        troubled.insert(cell);
      }
    });
  }
}

MoodJudge::Extremes MoodJudge::bounds_around(int field, Index cell) const {
  Extremes bounds{HUGE_VAL, -HUGE_VAL};
  for (const Index point : graph_.cell_points[cell]) {
    bounds = {std::min(bounds.lowest, lowest_[field][point]), std::max(bounds.highest, highest_[field][point])};
  }
  return bounds;
}

double MoodJudge::scale_in(int field, Index cell) const {
  double scale = watched_[field].least_scale;
  for (const Index point : graph_.cell_points[cell]) {
    scale = std::max(scale, scales_[field][point]);
  }
  return scale;
}

/// Mixing ripples the pressure wherever density or velocity is steep, and a lower order mixes more. Strict
/// bounds would hold such a place at first order for good. So they give way in proportion to the largest share
/// of its scale that any watched field covers around the cell.
double MoodJudge::leeway(int field, Index cell) { return relaxation_ * steepness(cell) * scale_in(field, cell); }

double MoodJudge::steepness(Index cell) {
  if (steepness_[cell] < 0.0) {
    steepness_[cell] = steepness_from(0, cell);
  }
  return steepness_[cell];
}

double MoodJudge::steepness_from(int first_field, Index cell) const {
  double share = 0.0;
  for (int field = first_field; field < values_.width(); ++field) {
    if (const double scale = scale_in(field, cell); scale > 0.0) {
      const auto [lowest, highest] = bounds_around(field, cell);
      share = std::max(share, (highest - lowest) / scale);
    }
  }
  return share;
}

bool MoodJudge::breaks_maximum_principle(int field, Index cell) {
  const double scale = scale_in(field, cell);
  const auto [lowest, highest] = bounds_around(field, cell);
  double overshoot = 0.0;
  for (const Index point : graph_.cell_points[cell]) {
    overshoot = std::max({overshoot, lowest - values_[field][point], values_[field][point] - highest});
  }
  // (25) compares a field with a volume. Here both are relative, so that units do not matter.
  const double size = cell_sizes_[cell] / domain_size_;
  const bool is_plateau = highest - lowest <= size * size * size * range_near(field, scale);
  return overshoot > allowance(field, scale) && !is_plateau && overshoot > leeway(field, cell);
}

/// How far a point stands above or below all its neighbours.
double MoodJudge::prominence(int field, Index point) const {
  const double* values = values_[field];
  const auto [lowest, highest] =
      std::ranges::minmax(graph_.point_neighbours[point], {}, [&](Index other) { return values[other]; });
  return std::max(values[point] - values[highest], values[lowest] - values[point]);
}

/// (29) alone fails at every point of inflection, which a smooth field may carry past its bounds as it grows.
/// And it passes a spike on one point, which its central differences do not see.
bool MoodJudge::is_smooth(int field, Index cell) {
  const double slack = leeway(field, cell);
  const Extremes bounds = bounds_around(field, cell);
  return std::ranges::all_of(graph_.cell_points[cell], [&](Index point) {
    return smoothness_.roughness(point) <= kink_share * slack / cell_sizes_[cell] &&
           prominence(field, point) <= bounds.highest - bounds.lowest + slack;
  });
}

void MoodJudge::find_troubled(const Candidate& candidate, IndexSet& troubled) {
  for (const Violation& violation : candidate.violations) {
    troubled.insert(graph_.point_cells[violation.point]);
  }
  packs_.cover(candidate.changed, values_.size());
  evaluate(candidate.conserved, packs_);

  for (int field = 0; field < judged_; ++field) {
    if (ranges_ && is_first_candidate_) {
      find_ripples(field, troubled);
    }
    find_suspects(field, candidate.changed);
    suspect_cells_.clear();
    suspect_points_.clear();
    for (const Index cell : nearby_cells_) {
      if (cell < graph_.mesh.cell_count() && !troubled.contains(cell) && breaks_maximum_principle(field, cell)) {
        suspect_cells_.push_back(cell);
        suspect_points_.insert(graph_.cell_points[cell]);
      }
    }
    smoothness_.measure(values_[field], suspect_points_);
    for (const Index cell : suspect_cells_) {
      if (!is_smooth(field, cell)) {
        troubled.insert(cell);
      }
    }
  }
  is_first_candidate_ = false;
}

} // namespace diphase
