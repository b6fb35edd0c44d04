// The path and the namespace that release 0.1.0 gave the citations.
#pragma once

#include "common/options/citations.hpp"

namespace diphase::references {
using namespace citations;
} // namespace diphase::references
