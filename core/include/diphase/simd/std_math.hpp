// Lets formulas call std::exp and its like on packs, as they would on numbers. Part of pack.hpp.
//
// These overloads take nothing but packs, so no call that compiles without them changes its meaning.
#pragma once

#include <xsimd/xsimd.hpp>

#include <cmath>
#include <concepts>

namespace diphase {

/// Packs and numbers, with at least one pack.
template <class... Arguments>
concept PackArguments = (std::same_as<Arguments, xsimd::batch<double>> || ...) &&
                        ((std::same_as<Arguments, xsimd::batch<double>> || std::is_arithmetic_v<Arguments>) && ...);

} // namespace diphase

#define DIPHASE_ON_PACKS(function)                                                                                 \
  template <class... Arguments>                                                                                    \
    requires diphase::PackArguments<Arguments...>                                                                  \
  xsimd::batch<double> function(const Arguments&... arguments) {                                                   \
    return xsimd::function(xsimd::batch<double>(arguments)...);                                                    \
  }

namespace std {
DIPHASE_ON_PACKS(abs)
DIPHASE_ON_PACKS(acos)
DIPHASE_ON_PACKS(asin)
DIPHASE_ON_PACKS(atan)
DIPHASE_ON_PACKS(atan2)
DIPHASE_ON_PACKS(cbrt)
DIPHASE_ON_PACKS(ceil)
DIPHASE_ON_PACKS(cos)
DIPHASE_ON_PACKS(cosh)
DIPHASE_ON_PACKS(erf)
DIPHASE_ON_PACKS(erfc)
DIPHASE_ON_PACKS(exp)
DIPHASE_ON_PACKS(expm1)
DIPHASE_ON_PACKS(fabs)
DIPHASE_ON_PACKS(floor)
DIPHASE_ON_PACKS(fmax)
DIPHASE_ON_PACKS(fmin)
DIPHASE_ON_PACKS(hypot)
DIPHASE_ON_PACKS(log)
DIPHASE_ON_PACKS(log10)
DIPHASE_ON_PACKS(log1p)
DIPHASE_ON_PACKS(pow)
DIPHASE_ON_PACKS(sin)
DIPHASE_ON_PACKS(sinh)
DIPHASE_ON_PACKS(sqrt)
DIPHASE_ON_PACKS(tan)
DIPHASE_ON_PACKS(tanh)
} // namespace std

#undef DIPHASE_ON_PACKS
