// Sweby's family of limiters, from minmod at beta = 1 to superbee at beta = 2.
#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

using namespace diphase;

struct Sweby : Limiter {
  Sweby(const Options& options, const Context& /*context*/) {
    // On a grid, the one-sided slopes are R / 2 and 2 - R / 2 times the central one. Elsewhere R may pass 2.
    offer<Reconstruction>(limit_slopes(Probes::faces, [beta = options.real("beta")](auto ratio) {
      return min(0.5 * beta * ratio, max(2.0 - 0.5 * ratio, 1.0));
    }));
  }
};

static std::vector<Plugin> plugins() {
  return {declare<Limiter, Sweby>(
      {.name = "sweby",
       .summary = "The lesser of the steeper slope and beta times the gentler one.",
       .options = {{.name = "beta", .default_value = 1.5, .range = {1.0, 2.0}, .help = "Larger is sharper."}},
       .offers = {Reconstruction::name},
       .claims = {.bounded = true, .order = 2},
       .trials = {"options.beta = 1", "options.beta = 2"}})};
}

DIPHASE_EXPORT(plugins)
