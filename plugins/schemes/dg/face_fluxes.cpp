#include "face_fluxes.hpp"

#include "subcells.hpp"

#include "common/nodal/rows.hpp"

namespace diphase {

FaceFluxes::FaceFluxes(const NodalSpace& space, const Model& model, const RiemannFlux& flux)
    : flux_(flux), scaling_(model), width_(model.width()), flux_width_(model.flux_width()),
      others_(space.most(&CellType::face_points), face_part_count * width_), lowered_(others_.size(), width_),
      sides_{Buffer(space.most(&CellType::side_points), width_),
             Buffer(space.most(&CellType::side_points), width_)},
      fluxes_(sides_[0].size(), flux.sides() * flux_width_), inside_(others_.size(), width_),
      inner_(others_.size(), width_), outside_(others_.size(), width_),
      step_(space.mesh().has_area_steps() ? std::make_unique<AreaStep>(model) : nullptr),
      surpluses_(sides_[0].size() + 1, flux_width_) {}

template <class Use>
[[gnu::flatten]] void FaceFluxes::gather(const BlockStates& states, int side, const ConstBatch slots,
                                         const Use& use) {
  const Index count = states.block.type.side_points();
  const RunIndex* across = states.links.across.data();
  for (Index i = side * count; i < (side + 1) * count; i += lanes) {
    across[i / lanes].gather_each(slots, [&](int component, const Pack& values) { use(component, i, values); });
  }
}

void FaceFluxes::find(const BlockStates& states, const double* levels) {
  const auto sides = static_cast<int>(states.links.may_borrow.size());
  const bool can_borrow = states.lent.size() > 0 && flux_.sides() == 1 && !step_;
  const auto borrows = [&](int side) { return can_borrow && states.links.may_borrow[side]; };
  for (int side = 0; side < sides; ++side) {
    if (!borrows(side)) {
      gather(states, side, states.slots.components(0, (levels != nullptr ? face_part_count : 1) * width_),
             [others = others_.view()](int k, Index i, const Pack& values) { store(others[k] + i, values); });
    }
  }
  ConstBatch own = states.own.components(0, width_);
  if (levels != nullptr) {
    const ConstBatch nodes = states.own.components(node_part * width_, width_);
    impose(
        states, nodes, [&](Index number, Index point) { copy_point(nodes, point, inner_, number); },
        part(others_, node_part));
    lower_states(states, levels);
    own = lowered_;
  } else if (!states.links.boundary_points.empty()) {
    copy(own, lowered_);
    own = lowered_;
  }
  impose(
      states, own, [&](Index number, Index point) { find_inner_state(states, levels, number, point); },
      part(others_, trace_part), lowered_);
  for (int side = 0; side < sides; ++side) {
    if (!borrows(side)) {
      solve(states, side, own);
    }
  }
  for (int side = 0; side < sides; ++side) {
    if (borrows(side)) {
      gather(states, side, states.lent,
             [outward = states.outward](int k, Index i, const Pack& flux) { store(outward[k] + i, -flux); });
    }
  }
}

[[gnu::flatten]] void FaceFluxes::lower_states(const BlockStates& states, const double* levels) {
  const CellType& type = states.block.type;
  const Index width = type.width;
  const int on_side = type.reference.points_on_side();
  const std::array<ConstBatch, 2> slots{states.own, others_};
  const std::array<Batch, 2> results{lowered_, others_};
  for (int variable = 0; variable < width_; ++variable) {
    for (Index face_point = 0, point = 0; face_point < type.reference.face_point_count(); ++face_point) {
      for (Index i = 0; i < width; i += lanes, point += lanes) {
        const Pack face_level = load(levels + face_point / on_side * width + i);
        const auto of = [&](int side, FacePart which) {
          return load(slots[side][which * width_ + variable] + point);
        };
        unrolled<2>([&](auto side) {
          const Pack lower =
              subcell_side(of(side, node_part), of(side, behind_part), of(1 - side, node_part), 0.5, face_level);
          store(results[side][variable] + point, level::blend(face_level, of(side, trace_part), lower));
        });
      }
    }
  }
}

void FaceFluxes::impose(const BlockStates& states, ConstBatch inside,
                        const std::function<void(Index, Index)>& find_inner, Batch outer, Batch on_faces) {
  const auto& points = states.links.boundary_points;
  if (points.empty()) {
    return;
  }
  const auto count = static_cast<Index>(points.size());
  const auto place = [&](Index k) { return points[k].face_point * states.block.type.width + points[k].lane; };
  for (Index k = 0; k < count; ++k) {
    copy_point(inside, place(k), inside_, k);
    find_inner(k, place(k));
  }
  scaling_.restore(inside_.first(count));
  scaling_.restore(inner_.first(count));
  const auto put_back = [&](Buffer& values, Batch target) {
    scaling_.scale(values.first(count), values);
    for (Index k = 0; k < count; ++k) {
      copy_point(values, k, target, place(k));
    }
  };
  if (on_faces.size() > 0) {
    states.links.sites->face_states(states.time, inside_.first(count), inner_.first(count), outside_.first(count));
    put_back(inside_, on_faces);
  } else {
    states.links.sites->outer_states(states.time, inside_.first(count), inner_.first(count), outside_.first(count));
  }
  put_back(outside_, outer);
}

void FaceFluxes::pass_steps(const BlockStates& states, int side, AreaStep& step) {
  const Index count = states.block.type.side_points();
  set_to_zero(surpluses_);
  for (const auto& [point, junction] : states.geometry.steps) {
    if (point / count != side) {
      continue;
    }
    const int own = states.geometry.areas[0][point] > 0.0 ? 0 : 1;
    const double outward = 2.0 * side - 1.0;
    step.narrow({junction.sides[1 - side], junction.area, outward}, sides_[own], point % count,
                surpluses_.view().slice(point % count, 1));
    step.narrow({junction.sides[side], junction.area, -outward}, sides_[1 - own], point % count,
                surpluses_.view().slice(count, 1));
  }
}

/// On the top level it is the mean along the line of nodes behind the point, or over a triangle. Waves that enter
/// with that value lose energy, which they need not with the value at any one place.
void FaceFluxes::find_inner_state(const BlockStates& states, const double* levels, Index number, Index point) {
  const CellType& type = states.block.type;
  const ReferenceCell& cell = type.reference;
  const int face_point = point / type.width;
  const Index lane = point % type.width;
  const int side = face_point / cell.points_on_side();
  const int nearest = cell.face_points[face_point].node;
  for (int variable = 0; variable < width_; ++variable) {
    const auto value_at = [&](int node) { return states.primitive[variable][node * type.width + lane]; };
    double mean = value_at(nearest);
    for (const auto& [node, weight] : cell.face_points[face_point].inner_mean) {
      mean += weight * (value_at(node) - value_at(nearest));
    }
    inner_[variable][number] =
        levels != nullptr ? level::blend(levels[side * type.width + lane], mean, value_at(nearest)) : mean;
  }
}

[[gnu::flatten]] void FaceFluxes::solve(const BlockStates& states, int side, const ConstBatch own) {
  const Index count = states.block.type.side_points();
  const Index first = side * count;
  const double* areas = states.geometry.areas[0] + first;
  for (int variable = 0; variable < width_; ++variable) {
    const double* mine = own[variable] + first;
    const double* theirs = others_[variable] + first;
    double* left = sides_[0][variable];
    double* right = sides_[1][variable];
    for (Index i = 0; i < count; i += lanes) {
      const Mask leads = load(areas + i) > 0.0;
      const std::array pair{load(mine + i), load(theirs + i)};
      store(left + i, select(leads, pair[0], pair[1]));
      store(right + i, select(leads, pair[1], pair[0]));
    }
  }
  for (Buffer& each : sides_) {
    scaling_.restore(each.first(count));
  }
  if (step_) {
    pass_steps(states, side, *step_);
  }
  flux_.evaluate(sides_[0].first(count), sides_[1].first(count), states.geometry.normals.view().slice(first, count),
                 fluxes_.first(count));
  for (int component = 0; component < flux_width_; ++component) {
    double* outward = states.outward[component] + first;
    const double* for_left = fluxes_[component];
    const double* for_right = fluxes_[fluxes_.width() - flux_width_ + component];
    for (Index i = 0; i < count; i += lanes) {
      const Pack area = load(areas + i);
      store(outward + i, area * select(area > 0.0, load(for_left + i), load(for_right + i)));
    }
  }
  if (step_) {
    add_multiple(1.0, surpluses_.first(count), states.outward.slice(first, count));
  }
}

} // namespace diphase
