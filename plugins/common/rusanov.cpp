#include "common/rusanov.hpp"

#include <diphase/simd/pack.hpp>

namespace diphase {

RusanovFlux::RusanovFlux(const Model& model) : model_(model) {
  for (Side& side : sides_) {
    side = {Buffer(batch_size, model.width()), Buffer(batch_size, model.dimension() * model.flux_width()),
            Buffer(batch_size, model.dimension() + 1)};
  }
}

template <int Dim>
[[gnu::flatten]] void RusanovFlux::combine(const ConstBatch normals, const Batch flux) const {
  const Side& left = sides_[0];
  const Side& right = sides_[1];
  for (Index i = 0; i < flux.size(); i += lanes) {
    const auto normal = load<Vector<Pack, Dim>>(normals, i);
    const auto fastest = [&](const Side& side) {
      const auto cone = load<WaveCone<Pack, Dim>>(side.cones, i);
      return abs(dot(cone.drift, normal)) + cone.spread;
    };
    const Pack speed = max(fastest(left), fastest(right));
    for (int variable = 0; variable < flux.width(); ++variable) {
      Pack twice(0.0);
      if (variable < left.conserved.width()) {
        twice = speed * (load(left.conserved[variable] + i) - load(right.conserved[variable] + i));
      }
      for (int axis = 0; axis < Dim; ++axis) {
        const int component = axis * flux.width() + variable;
        twice += normal[axis] * (load(left.fluxes[component] + i) + load(right.fluxes[component] + i));
      }
      store(flux[variable] + i, 0.5 * twice);
    }
  }
}

void RusanovFlux::evaluate(ConstBatch left, ConstBatch right, ConstBatch normals, Batch flux) const {
  for_each_batch(flux.size(), [&](Index first, Index count) {
    const auto prepare = [&](ConstBatch states, Side& side) {
      model_.to_conserved(states.slice(first, count), side.conserved.first(count));
      model_.fluxes(states.slice(first, count), side.fluxes.first(count));
      model_.wave_cones(states.slice(first, count), side.cones.first(count));
    };
    prepare(left, sides_[0]);
    prepare(right, sides_[1]);
    with_dimension(model_.dimension(), [&](auto dimension) {
      combine<dimension()>(normals.slice(first, count), flux.slice(first, count));
    });
  });
}

} // namespace diphase
