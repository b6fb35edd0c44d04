// Minmod. Along a grid's axis, R / 2 times the central slope is the smaller one-sided slope. On any mesh,
// it keeps the reconstruction within bounds as far as the neighbours' centres.
#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {
namespace {

class Minmod final : public Limiter {
public:
  Minmod() {
    offer<Reconstruction>(limit_slopes(Probes::faces, [](auto ratio) { return min(0.5 * ratio, 1.0); }));
  }
};

std::vector<Plugin> plugins() {
  return {
      declare<Limiter, Minmod>({.name = "minmod",
                                .summary = "Takes the gentler of the slopes on either side. Robust, but diffusive.",
                                .offers = {Reconstruction::name},
                                .claims = {.bounded = true, .order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
