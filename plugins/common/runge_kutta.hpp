// Strong-stability-preserving Runge-Kutta methods, in the form of Shu and Osher.
#pragma once

#include <array>
#include <span>

namespace diphase {

/// U_next = U_start + weight (U_current + dt L(U_current) - U_start). Written so, the coefficients add up
/// to exactly 1, and totals do not drift.
struct RungeKuttaStage {
  double weight;
  double time; ///< Of U_current, as a share of the step.
};

inline std::span<const RungeKuttaStage> ssp_runge_kutta(int order) {
  static constexpr std::array<RungeKuttaStage, 2> second{{{1.0, 0.0}, {0.5, 1.0}}};
  static constexpr std::array<RungeKuttaStage, 3> third{{{1.0, 0.0}, {0.25, 1.0}, {2.0 / 3.0, 0.5}}};
  return order == 2 ? std::span<const RungeKuttaStage>(second) : third;
}

} // namespace diphase
