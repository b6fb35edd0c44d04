// Finds the errors that only the mesh and the plugins can see, in a case that is already known to be wrong.
#pragma once

#include "case.hpp"
#include "problems.hpp"

namespace diphase {

/// Which lists of a case have been read without a gap. A choice that could not be read has no plugin.
struct WholeParts {
  bool phases = true;
  bool initial = true;
  bool boundaries = true;
};

/// It tries each part whose foundations are sound. All ranks call it together.
void add_setup_problems(const Case& description, const WholeParts& whole, Problems& problems);

} // namespace diphase
