// The path that release 0.1.0 gave this header, and the names that came with it.
#pragma once

#include "common/flow/single_velocity_flow.hpp"
#include "common/hllc.hpp"
