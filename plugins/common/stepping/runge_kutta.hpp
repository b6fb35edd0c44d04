// Strong-stability-preserving Runge-Kutta methods, in the form of Shu and Osher.
#pragma once

#include <diphase/scheme.hpp>

#include <array>
#include <span>

namespace diphase {

/// It takes an Euler step E = U_current + share dt L(U_current), and U_next = U_base + weight (E - U_base). Written
/// so, the coefficients add up to exactly 1, and totals do not drift. U_base starts as the state before the step.
struct RungeKuttaStage {
  double weight;
  double time; ///< Of U_current, as a share of the step.
  double share = 1.0;
  double kept = 0.0; ///< U_base then moves so far towards E.
};

/// Those of order 2 and 3 take whole steps and keep nothing. That of order 4 has ten stages: Ketcheson (2008),
/// doi:10.1137/07070485X.
inline std::span<const RungeKuttaStage> ssp_runge_kutta(int order) {
  constexpr double sixth = 1.0 / 6.0;
  static constexpr std::array<RungeKuttaStage, 2> second{{{1.0, 0.0}, {0.5, 1.0}}};
  static constexpr std::array<RungeKuttaStage, 3> third{{{1.0, 0.0}, {0.25, 1.0}, {2.0 / 3.0, 0.5}}};
  static constexpr std::array<RungeKuttaStage, 10> fourth{{{1.0, 0.0, sixth},
                                                           {1.0, sixth, sixth},
                                                           {1.0, 2 * sixth, sixth},
                                                           {1.0, 3 * sixth, sixth},
                                                           {0.4, 4 * sixth, sixth, 0.9},
                                                           {1.0, 2 * sixth, sixth},
                                                           {1.0, 3 * sixth, sixth},
                                                           {1.0, 4 * sixth, sixth},
                                                           {1.0, 5 * sixth, sixth},
                                                           {0.6, 1.0, sixth}}};
  return std::array<std::span<const RungeKuttaStage>, 3>{second, third, fourth}.at(order - 2);
}

inline StageEnd end_of_stage(std::span<const RungeKuttaStage> stages, std::size_t number, Interval step) {
  // The shares of U_next and of U_base in the result of the step, from the last stage back.
  double of_next = 1.0;
  double of_base = 0.0;
  const auto of_euler_step = [&](const RungeKuttaStage& stage) {
    return stage.weight * of_next + stage.kept * of_base;
  };
  for (std::size_t later = stages.size() - 1; later > number; --later) {
    const double of_current = of_euler_step(stages[later]);
    of_base += of_next - of_current;
    of_next = of_current;
  }
  const RungeKuttaStage& stage = stages[number];
  return {{step.start + stage.time * step.duration, of_euler_step(stage) / of_next * stage.share * step.duration},
          of_next,
          step.start + (number + 1 < stages.size() ? stages[number + 1].time : 1.0) * step.duration};
}

} // namespace diphase
