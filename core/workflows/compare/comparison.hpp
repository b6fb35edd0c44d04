// Compares the simulations of a run through their cell means.
#pragma once

#include "engine/session.hpp"

#include <diphase/summary.hpp>

namespace diphase {

/// The differences of each pair, in all the fields that both have. It is empty unless all stand at one time.
/// With an adaptation, they are those on the finest mesh that both cover.
[[nodiscard]] std::vector<Summary::Difference> compare(const Adaptation* adaptation, const Simulations& simulations,
                                                       const std::vector<std::string>& deciding_fields);

} // namespace diphase
