// The option `cfl` of an explicit scheme.
#pragma once

#include <diphase/options.hpp>

namespace diphase {

/// Fallbacks keep an unstable run alive, so its results alone may not give it away.
inline double courant_number(const Options& options) {
  if (options.real("cfl") > 1.0) {
    options.warn("cfl",
                 "'cfl' is above 1, where an explicit scheme may be unstable. Lower it, or check the results.");
  }
  return options.real("cfl");
}

} // namespace diphase
