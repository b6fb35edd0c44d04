// Settings of the conformance kit that several plugins use.
#pragma once

#include <string>

namespace diphase::trials {

inline const std::string unequal_phases = R"(
  model = "six-equation"
  phases = [{ name = "liquid", material = "water-liquid" }, { name = "vapour", material = "water-vapour" }]
  states = [
    { liquid = { pressure = 1e7, temperature = 450 }, vapour = { pressure = 2e5, temperature = 400, volume_fraction = 0.01 } },
    { liquid = { pressure = 1e5, temperature = 380 }, vapour = { pressure = 3e5, temperature = 500, volume_fraction = 0.99 } }]
)";

} // namespace diphase::trials
