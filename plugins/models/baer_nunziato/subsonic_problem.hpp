// The Riemann problem of the classic closure, if the gas crosses the solid's contact slower than sound. It solves
// the thin-layer equations of thin_layer.cpp, on the exact wave curves, for the four pressures beside that contact.
#pragma once

#include "common/exact/phase_paths.hpp"
#include "common/exact/phase_wave_curve.hpp"

namespace diphase {

class SubsonicProblem {
public:
  /// Of one phase: its density, velocity and pressure.
  using State = std::vector<double>;

  /// `states` has the two sides of each phase, and `fractions` those of the gas. Throws InputError if it finds no
  /// subsonic solution. With equal fractions the phases do not meet, and any slip will do.
  SubsonicProblem(const std::vector<std::shared_ptr<const Eos>>& eos,
                  const std::array<std::array<State, 2>, 2>& states, const std::array<double, 2>& fractions,
                  int axis);
  SubsonicProblem(const SubsonicProblem&) = delete;
  SubsonicProblem& operator=(const SubsonicProblem&) = delete;

  /// The states of both phases at x / t, and then the volume fraction.
  [[nodiscard]] State at(double speed) const;

private:
  using Pressures = std::array<double, 4>; ///< Behind each of `sides_`.

  struct Side {
    State state;
    double direction;
    std::unique_ptr<WaveCurve> curve;
    std::function<WaveCurve::Sample(double)> wave{};
  };
  /// The gas on the left and the right of the layer.
  struct Layer {
    std::array<PhasePoint<double>, 2> gas;
    std::array<double, 2> slip;
    std::array<double, 2> solid_flow;
  };

  [[nodiscard]] double flow_behind(int side, const Pressures& pressures) const;
  [[nodiscard]] Layer layer_at(const Pressures& pressures) const;
  [[nodiscard]] Pressures misses(const Pressures& pressures, const std::array<double, 2>& fractions) const;
  [[nodiscard]] bool improve(Pressures& pressures, const std::array<double, 2>& fractions) const;
  void couple(Pressures& pressures) const;
  void check_subsonic() const;
  [[nodiscard]] State sample(int side, double speed) const;

  FlowVariables flow_;
  std::array<InsulatedPhases, 2> phases_;
  std::array<double, 2> fractions_;
  int normal_;
  std::array<Side, 4> sides_; ///< The gas's left and right, and then the solid's.
  // Natural sizes.
  double sound_speed_ = 0.0;
  double modulus_ = 0.0;
  Layer layer_{};
};

} // namespace diphase
