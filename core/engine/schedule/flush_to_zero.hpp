// Waves fade into still fluid through numbers below 1e-308, on which some processors are a hundred times slower.
#pragma once

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace diphase {

/// While it lives, this thread takes such numbers as zero.
class FlushToZero {
public:
#ifdef __SSE2__
  FlushToZero() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON); }
  ~FlushToZero() { _mm_setcsr(before_); }
#else
  FlushToZero() = default;
#endif
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

#ifdef __SSE2__
private:
  unsigned before_ = _mm_getcsr();
#endif
};

} // namespace diphase
