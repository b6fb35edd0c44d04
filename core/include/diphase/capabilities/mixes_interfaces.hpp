// Marks a scheme or a flux that spreads a material interface at the speed of sound. Between a liquid and a gas it
// then makes a froth, which passes the wrong pressure at any resolution. Core warns if a case has such an
// interface.
#pragma once

#include <string>
#include <string_view>

namespace diphase {

struct MixesInterfaces {
  static constexpr std::string_view name = "mixes-interfaces";

  std::string advice; ///< A sentence on what to use in its place.
  /// What it does to the two, if it goes wrong between them in another way.
  std::string fault = "mixes them at the speed of sound";
};

} // namespace diphase
