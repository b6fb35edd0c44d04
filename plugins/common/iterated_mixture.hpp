// One or two phases at one pressure and one temperature, with any equations of state.
//
// Each iteration evaluates the phases for a whole batch. It fits p = (a + b dT) rho - pi to each, which matches
// both derivatives, and solves the fitted mixture in closed form. That is Newton's method, but exact for stiffened
// gases, so traces and stiff liquids cost it nothing. A step that lands on an unstable state is halved towards
// the last stable one. That keeps a phase on the branch of its Eos::typical_state, unless a step leaps to another.
#pragma once

#include "common/closure.hpp"

#include <diphase/model.hpp>

#include <memory>
#include <span>

namespace diphase {

template <int Count>
class IteratedMixture {
public:
  static constexpr int phase_count = Count;
  static constexpr bool iterates = true;
  static constexpr const char* condition = "each phase has a stable state";

  /// There must be `Count` phases.
  explicit IteratedMixture(std::span<const Phase> phases);

  // Both give NaN where there is no stable state. An output may be the same array as the second input.
  void find_pressures(ConstBatch masses, const double* internal_energies, double* pressures) const;
  /// A ThermalState for each point.
  void find_states(ConstBatch masses, const double* pressures, Batch states) const;

private:
  class Search;
  struct Scratch;

  template <class Step, class Finish>
  void iterate(ConstBatch masses, const double* targets, const Step& step, const Finish& finish) const;

  std::array<std::shared_ptr<const Eos>, Count> eos_;
  std::shared_ptr<Scratch> scratch_;
};

extern template class IteratedMixture<1>;
extern template class IteratedMixture<2>;

} // namespace diphase
