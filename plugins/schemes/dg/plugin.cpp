#include "discontinuous_galerkin.hpp"

#include "common/options/citations.hpp"
#include "common/stepping/flux_option.hpp"

namespace diphase {
namespace {

std::unique_ptr<Scheme> make_dg(const Options& options, const Scheme::Context& context) {
  auto scheme = with_chosen_flux(options, context, [&](const Scheme::Context& inner, const auto& flux) {
    return std::make_unique<DiscontinuousGalerkin>(options, inner, flux);
  });
  scheme->offer<Weighted>(std::make_shared<Weighted>());
  return scheme;
}

std::vector<Plugin> plugins() {
  using Type = Option::Type;
  return {declare<Scheme>(
      {.name = "dg",
       .summary = "Discontinuous Galerkin of high order, which falls back on subcells. It follows curved cells.",
       .reference = citations::orlando,
       .options = {degree_option(),
                   {.name = "limiter",
                    .type = Type::plugin,
                    .default_value = "mood",
                    .kind = Kind::limiter,
                    .help = "It decides which cells fall back on their subcells."},
                   flux_option("automatic"),
                   {.name = "cfl",
                    .default_value = 0.5,
                    .range = Range::above(0),
                    .help = "The Courant number of each Euler step on the smallest subcell, summed over the axes."},
                   {.name = "runge_kutta",
                    .type = Type::integer,
                    .optional = true,
                    .range = {2, 4},
                    .help =
                        "The order of the SSP method, with 2, 3 or 10 stages. By default the nearest to the degree "
                        "plus 1."}},
       .offers = {Weighted::name},
       .needs =
           {{Kind::limiter, UpdateCheck::name, {UpdateFilter::name, PolynomialLimiter::name, Unlimited::name}}},
       .claims = {.conservative = true, .order = 3}},
      make_dg)};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
