// The multi-dimensional limiting process: Wakimura et al., §III A 1.
#include "polynomials.hpp"

#include "common/options/citations.hpp"

#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {
namespace {

template <class Real>
Real u1(const Real& ratio) {
  return min(ratio, Real(1.0));
}

/// (19), without its epsilon: the denominator is never below 2, and the bound then holds exactly.
template <class Real>
Real u2(const Real& ratio) {
  return ratio * (ratio + 2.0) / (ratio * (ratio + 1.0) + 2.0);
}

class Mlp final : public Limiter {
public:
  Mlp(const Options& options, const Context& context) {
    const bool is_first = options.text("function") == "u1";
    offer<PolynomialLimiter>(mlp_for_polynomials(context.model, is_first ? u1<double> : u2<double>));
    offer<Reconstruction>(is_first ? limit_slopes(Probes::vertices, [](const Pack& ratio) { return u1(ratio); })
                                   : limit_slopes(Probes::vertices, [](const Pack& ratio) { return u2(ratio); }));
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, Mlp>(
      {.name = "mlp",
       .summary = "Keeps each vertex value within the means of the cells around that vertex.",
       .reference = citations::wakimura,
       .options = {{.name = "function",
                    .type = Option::Type::text,
                    .default_value = "u1",
                    .choices = {"u1", "u2"},
                    .help = "u1 is min(1, R). u2 is smooth, but loses order on irregular triangles."}},
       .offers = {Reconstruction::name, PolynomialLimiter::name},
       .claims = {.bounded = true, .order = 2},
       .trials = {"options.function = 'u1'", "options.function = 'u2'"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
