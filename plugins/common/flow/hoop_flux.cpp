#include "common/flow/hoop_flux.hpp"

#include <diphase/simd/pack.hpp>

#include <cstring>

namespace diphase {

std::vector<int> vectors_of_flux(const Model& model) {
  std::vector<int> vectors;
  for (const Layout::Entry& quantity : model.variables().conserved) {
    if (quantity.is_vector && quantity.first < model.equation_count()) {
      vectors.push_back(quantity.first);
    }
  }
  for (const Layout::Entry& quantity : model.variables().auxiliary) {
    if (quantity.is_vector) {
      vectors.push_back(model.width() + quantity.first);
    }
  }
  return vectors;
}

HoopFlux::HoopFlux(const Model& model)
    : model_(model), vectors_(vectors_of_flux(model)),
      flow_(vectors_.size() == 1 ? model.find<FlowVariables>() : nullptr), at_rest_(batch_size, model.width()),
      fluxes_(batch_size, model.dimension() * model.flux_width()) {}

ConstBatch HoopFlux::evaluate(ConstBatch primitive) {
  const Index count = primitive.size();
  if (flow_ != nullptr) {
    return primitive.components(flow_->pressure, 1);
  }
  copy(primitive, at_rest_);
  for (int k = 0; k < at_rest_.width(); ++k) {
    if (model_.variables().primitive.quantity_of(k).is_vector) {
      std::fill_n(at_rest_[k], count, 0.0);
    }
  }
  model_.fluxes(at_rest_.first(count), fluxes_.first(count));
  for (int k = 0; k < std::ssize(vectors_); ++k) {
    std::memmove(fluxes_[k], fluxes_[vectors_[k]], count * sizeof(double));
  }
  return fluxes_.first(count).components(0, static_cast<int>(vectors_.size()));
}

void HoopFlux::subtract(ConstBatch primitive, ConstBatch spreadings, Batch divergences) {
  for_each_batch(vectors_.empty() ? 0 : primitive.size(), [&](Index first, Index count) {
    const ConstBatch hoops = evaluate(primitive.slice(first, count));
    for (int k = 0; k < hoops.width(); ++k) {
      for (int axis = 0; axis < spreadings.width(); ++axis) {
        double* divergence = divergences[vectors_[k] + axis] + first;
        store_exactly(divergence, count, [=, hoop = hoops[k], spreading = spreadings[axis] + first](Index i) {
          return load(divergence + i) - load(hoop + i) * load(spreading + i);
        });
      }
    }
  });
}

} // namespace diphase
