// Two phases at one pressure and one temperature, with any equations of state.
//
// Each round fits p = (a + b dT) rho - pi to each phase, which matches both derivatives, and solves the fitted
// mixture in closed form. That is Newton's method, but exact for stiffened gases, so traces and stiff liquids cost
// it nothing. A step that lands beyond a spinodal is halved towards the last stable state.
//
// A phase without mass needs no state. Nor does a trace that has none: it then counts as part of the other phase.
#pragma once

#include "common/thermo/closure.hpp"

#include <diphase/model.hpp>

#include <memory>
#include <span>

namespace diphase {

class Saturation;

class IteratedMixture {
public:
  static constexpr int phase_count = 2;
  static constexpr int guess_count = 3; ///< The temperature, and the density of each phase.
  static constexpr const char* condition =
      "each phase has a state short of its spinodal, where phase-change would make it boil or condense";

  explicit IteratedMixture(std::span<const Phase> phases);

  /// See SpinodalLimit. It holds for all copies.
  void change_phase_by(std::shared_ptr<const Saturation> saturation) const;

  // These replace the guesses with what they find, and give NaN where there is no state. An output may be the same
  // array as an input.
  void find_pressures(ConstBatch masses, const double* internal_energies, Batch guesses, double* pressures) const;
  /// A ThermalState for each point.
  void find_states(ConstBatch masses, const double* pressures, Batch guesses, Batch states) const;
  /// Shares out the volume and energy of each SplitState anew. Here even a trace must have a state, unless
  /// it can take that of the other phase: see whole_fluid.hpp.
  void find_splits(Batch guesses, Batch splits, bool is_one_fluid = false) const;

private:
  struct Searches;
  std::shared_ptr<Searches> searches_;
};

} // namespace diphase
