// Van Leer's limiter. Along a grid's axis the one-sided slopes are R / 2 and 2 - R / 2 times the central one, so
// their harmonic mean is R (1 - R / 4) times that.
#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {
namespace {

class VanLeer final : public Limiter {
public:
  VanLeer() {
    offer<Reconstruction>(limit_slopes(Probes::faces, [](auto ratio) {
      const auto capped = min(ratio, 2.0);
      return capped * (1.0 - 0.25 * capped);
    }));
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, VanLeer>({.name = "van-leer",
                                     .summary = "Takes the harmonic mean of the slopes on either side.",
                                     .offers = {Reconstruction::name},
                                     .claims = {.bounded = true, .order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
