// Newton's method on the states of two phases. A step that lands beyond a spinodal is halved.
#pragma once

#include "common/thermo/batch_search.hpp"

namespace diphase {

using PairStates = std::array<DensityTemperature<Pack>, 2>;
using PairPoints = std::array<PhasePoint<Pack>, 2>;

/// A Step maps PairPoints to the next PairStates.
template <class Step>
class PairSearch {
public:
  /// `noise` is the relative change of a density that round-off may make.
  PairSearch(const Step& step, const PairStates& start, const Mask& wanted, const Pack& noise = 0.0)
      : step_(step), guess_(start), stable_(start), tolerance_(10.0 * last_relative_step + noise),
        searching_(wanted) {
    for (auto& state : stable_) {
      state.temperature *= 1.5; // If the start is unstable, it is too cold.
    }
  }

  [[nodiscard]] const DensityTemperature<Pack>& state(int phase) const { return guess_[phase]; }
  [[nodiscard]] bool is_over() const { return !any(searching_); }
  [[nodiscard]] const Step& step() const { return step_; }
  /// NaN if it has found none.
  [[nodiscard]] const PairPoints& result() const { return result_; }

  void advance(const std::array<Properties<Pack>, 2>& properties) {
    const PairPoints points{{{guess_[0], properties[0]}, {guess_[1], properties[1]}}};
    PairStates next = step_(points);
    const Mask is_usable = is_stable(properties[0]) && is_stable(properties[1]);
    const auto is_close = [&](int k) {
      return abs(next[k].density - guess_[k].density) <= tolerance_ * guess_[k].density &&
             abs(next[k].temperature - guess_[k].temperature) <= tolerance_ * guess_[k].temperature;
    };
    const Mask arrives = searching_ && is_usable && is_close(0) && is_close(1);
    result_ = select(arrives, PairPoints{points[0].moved_to(next[0]), points[1].moved_to(next[1])}, result_);
    searching_ = searching_ && !arrives && guess_[0].density + guess_[1].density > 0.0;

    stable_ = select(is_usable, guess_, stable_);
    for (int k = 0; k < 2; ++k) {
      next[k].temperature = max(next[k].temperature, 0.2 * guess_[k].temperature);
    }
    const auto halfway =
        make_record<PairStates>([&](int k) { return 0.5 * (component(guess_, k) + component(stable_, k)); });
    guess_ = select(searching_, select(is_usable, next, halfway), guess_);
  }

private:
  Step step_;
  PairStates guess_;
  PairStates stable_;
  Pack tolerance_;
  PairPoints result_ = no_state<PairPoints>();
  Mask searching_;
};

} // namespace diphase
