// The path that release 0.1.0 gave this header.
#pragma once

#include "common/options/energy_zeros.hpp"
