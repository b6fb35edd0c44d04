// For a model whose two phases have one temperature, and which has FlowVariables. At a fixed temperature, the
// density of each phase is about in proportion to p + p_inf.
#pragma once

#include <array>
#include <string_view>

namespace diphase {

struct IsothermalStiffness {
  static constexpr std::string_view name = "isothermal-stiffness";

  std::array<double, 2> p_inf; ///< For the masses, which are the first two components.
};

} // namespace diphase
