// Checks, from their declarations, that the plugins of a simulation fit together.
#pragma once

#include "case.hpp"

namespace diphase {

/// Throws InputError for a capability that one plugin needs and another lacks, with the plugins that would
/// work in the place of each. Warns of one that is only wanted.
void check_compatibility(const Case& description, const Case::SchemeEntry& entry);

} // namespace diphase
