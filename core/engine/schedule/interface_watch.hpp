// Tells whether a liquid meets a gas.
#pragma once

#include <diphase/model.hpp>

namespace diphase {

/// Whether each of two phases fills most of some cell, and one is ten times as dense as the other. `means` are
/// those of the fields in the owned cells. All ranks call it together.
[[nodiscard]] bool has_liquid_gas_interface(ConstBatch means, const Layout& fields,
                                            const std::vector<Phase>& phases);

} // namespace diphase
