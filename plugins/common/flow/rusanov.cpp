#include "common/flow/rusanov.hpp"

namespace diphase {

RusanovFlux::RusanovFlux(const Model& model) : flux_(model, {}) {}

void RusanovFlux::evaluate(ConstBatch left, ConstBatch right, ConstBatch normals, Batch flux) const {
  flux_.evaluate(left, right, normals, flux);
}

} // namespace diphase
