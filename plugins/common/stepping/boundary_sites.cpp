#include "common/stepping/boundary_sites.hpp"

namespace diphase {

BoundarySites::BoundarySites(std::span<const Site> sites,
                             std::span<const std::shared_ptr<const Boundary>> conditions, int dimension)
    : positions_(static_cast<Index>(sites.size()), dimension), normals_(positions_.size(), dimension) {
  for (Index k = 0; k < positions_.size(); ++k) {
    const Boundary* condition = conditions[sites[k].boundary].get();
    if (patches_.empty() || patches_.back().condition != condition) {
      patches_.push_back({condition, k, 0});
    }
    ++patches_.back().count;
    set_point(positions_, k, sites[k].position);
    set_point(normals_, k, sites[k].normal);
  }
}

BoundaryPoints BoundarySites::points_of(const Patch& patch, double time, ConstBatch state, ConstBatch inner) const {
  const auto part = [&](ConstBatch all) { return all.slice(patch.first, patch.count); };
  return {time, part(positions_), part(normals_), part(state), part(inner)};
}

void BoundarySites::outer_states(double time, ConstBatch state, ConstBatch inner, Batch outer,
                                 ConstBatch trend) const {
  // In rising order, so that each patch overwrites the padding of the one before.
  for (const Patch& patch : patches_) {
    BoundaryPoints points = points_of(patch, time, state, inner);
    points.trend = trend.size() > 0 ? trend.slice(patch.first, patch.count) : trend;
    patch.condition->outer_state(points, outer.slice(patch.first, patch.count));
  }
}

void BoundarySites::face_states(double time, Batch inside, ConstBatch inner, Batch outside) const {
  for (const Patch& patch : patches_) {
    patch.condition->face_states(points_of(patch, time, inside, inner), inside.slice(patch.first, patch.count),
                                 outside.slice(patch.first, patch.count));
  }
}

std::vector<Hold> BoundarySites::holds(double time, ConstBatch state) const {
  std::vector<Hold> result(positions_.size());
  for (const Patch& patch : patches_) {
    for_each_batch(patch.count, [&](Index from, Index count) {
      const auto part = [&](ConstBatch all) { return all.slice(patch.first + from, count); };
      patch.condition->find_holds({time, part(positions_), part(normals_), part(state), part(state)},
                                  std::span(result).subspan(patch.first + from, count));
    });
  }
  return result;
}

std::vector<BoundarySites::Site> boundary_face_sites(const Connectivity& connectivity) {
  std::vector<BoundarySites::Site> sites;
  for (const Face& face : connectivity.faces(connectivity.boundary_face_count)) {
    sites.push_back(face_site(connectivity, face));
  }
  return sites;
}

} // namespace diphase
