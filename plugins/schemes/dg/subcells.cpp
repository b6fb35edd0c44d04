#include "subcells.hpp"

namespace diphase {
namespace {

Index most_link_points(const NodalSpace& space) {
  return space.most(
      [](const CellType& type) { return static_cast<Index>(type.subcells.links.size()) * type.width; });
}

/// `value_at` takes a place. A side rises only as far as some place lies lower, and the reverse. A triangle's
/// gradient alone could give a side far more of a trace than its node has, and that makes the node stiff.
template <class Value>
Pack change_behind(const SubcellGraph::Port& port, const Pack& own, const Value& value_at) {
  Pack change(0.0);
  Pack lowest(0.0);
  Pack highest(0.0);
  double reach = 0.0;
  for (const auto& [place, factor] : port.behind) {
    const Pack difference = value_at(place) - own;
    change += factor * difference;
    lowest = min(lowest, difference);
    highest = max(highest, difference);
    reach += std::abs(factor);
  }
  return min(max(change, -reach * highest), -reach * lowest);
}

} // namespace

[[gnu::flatten]] void look_outwards(const CellType& type, const ConstBatch primitive, const Batch at_faces) {
  const Index width = type.width;
  for (int variable = 0; variable < primitive.width(); ++variable) {
    Index point = 0;
    for (const SubcellGraph::Port& port : type.subcells.outer_ports) {
      for (Index i = 0; i < width; i += lanes, point += lanes) {
        const auto value_at = [&](int node) { return load(primitive[variable] + node * width + i); };
        const Pack own = value_at(port.node);
        store(at_faces[variable] + point, own);
        store(at_faces[primitive.width() + variable] + point, change_behind(port, own, value_at));
      }
    }
  }
}

SubcellFluxes::SubcellFluxes(const NodalSpace& space, const Model& model, const RiemannFlux& flux)
    : flux_(flux), scaling_(model),
      sides_{Buffer(most_link_points(space), model.width()), Buffer(most_link_points(space), model.width())},
      fluxes_(most_link_points(space), flux.sides() * model.flux_width()) {}

[[gnu::flatten]] void SubcellFluxes::reconstruct(const CellType& type, const States& states) {
  const Index width = type.width;
  const int nodes = type.reference.node_count();
  for (int variable = 0; variable < states.at_nodes.width(); ++variable) {
    const double* inside = states.at_nodes[variable];
    const double* beyond = states.beyond[variable];
    const std::array sides{sides_[0][variable], sides_[1][variable]};
    Index point = 0;
    for (const auto& link : type.subcells.links) {
      for (Index i = 0; i < width; i += lanes, point += lanes) {
        const auto value_at = [&](int place) {
          return load(place < nodes ? inside + place * width + i : beyond + (place - nodes) * width + i);
        };
        const std::array ends{load(inside + link[0].node * width + i), load(inside + link[1].node * width + i)};
        unrolled<2>([&](auto k) {
          store(sides[k] + point, subcell_side(ends[k], change_behind(link[k], ends[k], value_at), ends[1 - k],
                                               link[k].share, load(states.levels + i)));
        });
      }
    }
  }
}

[[gnu::flatten]] void SubcellFluxes::find_divergences(const CellType& type, const BlockGeometry& geometry,
                                                      const States& states, const ConstBatch outward,
                                                      const Batch divergences) {
  const Index width = type.width;
  const Index count = geometry.link_areas.size();
  reconstruct(type, states);
  for (Buffer& side : sides_) {
    scaling_.restore(side.first(count));
  }
  flux_.evaluate(sides_[0].first(count), sides_[1].first(count), geometry.link_normals, fluxes_.first(count));
  const double* areas = geometry.link_areas[0];
  for (int component = 0; component < outward.width(); ++component) {
    double* sums = divergences[component];
    const auto add = [&](int node, Index i, const Pack& amount) {
      store(sums + node * width + i, load(sums + node * width + i) + amount);
    };
    std::fill_n(sums, type.node_points(), 0.0);
    Index point = 0;
    for (const SubcellGraph::Port& port : type.subcells.outer_ports) {
      for (Index i = 0; i < width; i += lanes, point += lanes) {
        add(port.node, i, load(outward[component] + point));
      }
    }
    const double* for_first = fluxes_[component];
    const double* for_second = fluxes_[fluxes_.width() - outward.width() + component];
    point = 0;
    for (const auto& [first, second] : type.subcells.links) {
      for (Index i = 0; i < width; i += lanes, point += lanes) {
        add(first.node, i, load(areas + point) * load(for_first + point));
        add(second.node, i, -load(areas + point) * load(for_second + point));
      }
    }
  }
}

} // namespace diphase
