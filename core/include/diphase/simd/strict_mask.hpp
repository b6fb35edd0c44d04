// Makes `if (v > 100.0)` on a pack an error of compilation. Part of pack.hpp.
//
// Under AVX-512 the result of a comparison converts to an integer, and so to a bool that is true if any lane is.
// Every point of a pack would then take the branch of one. Other instruction sets have no such conversion.
#pragma once

// It must come before xsimd first uses the register.
#if defined(__AVX512F__) && !defined(XSIMD_HPP)
#include <xsimd/config/xsimd_arch.hpp>

#include <concepts>

template <>
struct xsimd::types::simd_avx512_bool_register<double> {
  using register_type = __mmask8;

  simd_avx512_bool_register() = default;
  simd_avx512_bool_register(register_type bits) : data(bits) {}

  operator register_type() const noexcept { return data; }

  template <std::same_as<bool> Bool>
  operator Bool() const noexcept {
    static_assert(sizeof(Bool) == 0, "a comparison of packs is no bool. Write select(condition, yes, no).");
    return false;
  }

  register_type data;
};
#endif
