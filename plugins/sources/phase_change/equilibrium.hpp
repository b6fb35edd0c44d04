// The equilibrium of a liquid and its vapour at a fixed density and internal energy.
//
// Entropy is concave in the vapour's mass fraction Y, and its slope is (g_liquid - g_vapour) / T. So that
// slope has at most one root, which a bracketed Newton iteration finds. This replaces (45) and (46) of
// Bacigaluppi et al., which have misprints. Without a root, one phase vanishes.
#pragma once

#include "common/thermo/stiffened_mixture.hpp"

#include <diphase/capabilities/phase_states.hpp>

namespace diphase {

class PhaseEquilibrium {
public:
  struct Rules {
    bool only_superheated; ///< Whether to leave alone the states that would condense.
    double min_fraction;   ///< Mass moves only where each phase has at least this volume fraction.
    double trace;          ///< The volume fraction that a vanishing phase keeps.
  };

  /// `mixture` has the liquid first.
  PhaseEquilibrium(const StiffenedMixture& mixture, const Rules& rules) : mixture_(mixture), rules_(rules) {}

  /// The partial densities in equilibrium, with the liquid first. Only the lanes of `wanted` change.
  [[nodiscard]] std::array<Pack, 2> relax(const MixtureState<Pack>& state, Mask wanted) const;

  /// (g_vapour - g_liquid) / T. It is negative where the liquid is superheated.
  [[nodiscard]] Pack affinity(const Pack& pressure, const Pack& temperature) const;

  /// Whether the vapour is the lighter phase. Beyond that, stiffened gases have a false branch of the saturation
  /// curve, on which a liquid would evaporate under compression.
  [[nodiscard]] Mask is_subcritical(const Pack& pressure) const;

private:
  struct Trial {
    Pack affinity; ///< It rises with Y.
    Pack slope;    ///< Its derivative by Y.
    Pack least_volume_fraction;
    Pack pressure;
  };
  struct Bracket {
    Pack lower;
    Pack upper;
    // An end is open until the search has been there. Only at an open end can a phase vanish.
    Mask lower_is_open;
    Mask upper_is_open;
  };

  [[nodiscard]] Trial evaluate(const std::array<Pack, 2>& mass, const Pack& energy) const;
  [[nodiscard]] Pack trace_fraction(int phase, const Pack& density, const Pack& energy) const;
  [[nodiscard]] Bracket first_bracket(const Pack& start, const Pack& density, const Pack& energy) const;

  StiffenedMixture mixture_;
  Rules rules_;
};

} // namespace diphase
