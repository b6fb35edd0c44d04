// The generalised minmod limiter: the least of the central slope and theta times each one-sided slope.
#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

namespace {

using namespace diphase;

class MyLimiter final : public Limiter {
public:
  MyLimiter(const Options& options, const Context& /*context*/) {
    const double theta = options.real("theta");
    // On a grid, half the ratio is the smaller one-sided slope over the central one.
    offer<Reconstruction>(
        limit_slopes(Probes::faces, [theta](auto ratio) { return min(0.5 * theta * ratio, 1.0); }));
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, MyLimiter>(
      {.name = "frozen-limiter",
       .summary = "A limiter between minmod and the monotonised central one.",
       .options = {{.name = "theta", .default_value = 1.5, .range = {1.0, 2.0}, .help = "Larger is sharper."}},
       .offers = {Reconstruction::name},
       .claims = {.bounded = true, .order = 2}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
