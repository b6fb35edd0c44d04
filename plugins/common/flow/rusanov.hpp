// Rusanov's flux, from nothing but the interface that every model has:
//
//   F = (F_l + F_r) / 2 - s (U_r - U_l) / 2,   with s = max(|u| + c) over both sides.
#pragma once

#include <diphase/pointwise/flux.hpp>

namespace diphase {

struct RusanovDissipation {
  Pack operator()(const WaveBounds& left, const WaveBounds& right) const {
    return max(abs(left.drift) + left.spread, abs(right.drift) + right.spread);
  }
};

class RusanovFlux final : public RiemannFlux {
public:
  explicit RusanovFlux(const Model& model);

  void evaluate(ConstBatch left, ConstBatch right, ConstBatch normals, Batch flux) const override;

private:
  CentralFlux<RusanovDissipation> flux_;
};

} // namespace diphase
