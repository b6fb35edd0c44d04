// A liquid and its vapour that are two branches of one equation of state. Where each phase has a density of its
// own, that density says which branch it is on. So a phase may pass round the critical point, and a trace may take
// the state of the other phase.
#pragma once

#include <diphase/model.hpp>

#include <span>
#include <vector>

namespace diphase {

[[nodiscard]] bool are_one_fluid(std::span<const Phase> phases);

/// If they are one fluid, each gets the states of the other too. Any others stay as they are.
[[nodiscard]] std::vector<Phase> with_both_branches(std::span<const Phase> phases);

} // namespace diphase
