// The HLLC solver under the path and the names of release 0.1.0.
#pragma once

#include "common/flow/hllc.hpp"

namespace diphase {

/// An AcousticWave.
template <class Real>
struct OuterWave {
  Real flow;
  Real speed;
  Real swept;
};

template <class Real>
struct HllcSpeeds {
  OuterWave<Real> left;
  OuterWave<Real> right;
  Real contact;
};

template <class Real>
HllcSpeeds<Real> hllc_speeds(const HllcSide<Real>& left, const HllcSide<Real>& right) {
  const auto [first, last, s_star] = estimate_waves(left, right);
  return {{first.u, first.s, first.mass_flux}, {last.u, last.s, last.mass_flux}, s_star};
}

template <class Real>
struct HllcFace : HllcSolution<Real> {
  HllcFace(const HllcSide<Real>& left, const HllcSide<Real>& right) : HllcSolution<Real>(left, right) {}

  OuterWave<Real> outer{this->upwind.u, this->upwind.s, this->upwind.mass_flux};
  Real contact = this->waves.s_star;
  Real wave = this->s_passed;
  Real growth = this->compression;
  Real shift = this->speed_gain;
};

} // namespace diphase
