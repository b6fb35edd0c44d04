// The path that release 0.1.0 gave this header.
#pragma once

#include <diphase/pointwise/flow_packs.hpp>
