#include "glimm_hybrid.hpp"
#include "residual_distribution.hpp"

#include "common/options/citations.hpp"
#include "common/stepping/relaxed_scheme.hpp"

#include <diphase/capabilities/mass_weighted_means.hpp>
#include <diphase/capabilities/wave_curves.hpp>

namespace diphase {
namespace {

std::vector<Option> rd_options(const char* limiter, double largest_cfl) {
  using Type = Option::Type;
  const auto& levels = ResidualDistribution::level_names;
  return {{.name = "limiter",
           .type = Type::plugin,
           .default_value = limiter,
           .kind = Kind::limiter,
           .help = "It decides which cells move down a level, or shares out residuals itself."},
          {.name = "cfl",
           .default_value = 0.4,
           .range = {0.0, largest_cfl, true},
           .help = "The time step, as a share of the longest for which the Rusanov level is monotone."},
          {.name = "stabilisation",
           .default_value = 0.1,
           .range = Range::at_least(0),
           .help = "The theta of the jump term, as a share of the local wave speed, summed over the axes. A "
                   "limiter that shares out residuals has its own instead."},
          {.name = "top_level",
           .type = Type::text,
           .default_value = levels.back(),
           .choices = {levels.begin(), levels.end()},
           .help = "The level on which each cell starts a step."},
          {.name = "dissipation",
           .type = Type::text,
           .default_value = "upwind",
           .choices = {"upwind", "published"},
           .help =
               "Whether each wave is damped at its own speed, by the model's HLLC solver, or all at the speed of "
               "sound, as in the paper. The latter also serves a model without that solver, and a limiter that "
               "shares out residuals."},
          {.name = "energy",
           .type = Type::text,
           .default_value = "internal",
           .choices = {"internal", "total"},
           .help = "The energy to advance, where the model has both. Total energy is conserved either way."}};
}

/// The published dissipation goes with the published equations, whose eigenvectors it needs.
std::unique_ptr<Scheme> make_rd(const Options& options, const Scheme::Context& context) {
  const auto make = [&](const Scheme::Context& inner) -> std::unique_ptr<Scheme> {
    return std::make_unique<ResidualDistribution>(options, inner);
  };
  std::unique_ptr<Scheme> scheme = is_upwind(options) ? through_relaxation(context, make) : make(context);
  if (is_upwind(options)) {
    scheme->offer<MassWeightedMeans>(std::make_shared<MassWeightedMeans>());
  }
  scheme->offer<Weighted>(std::make_shared<Weighted>());
  return scheme;
}

std::vector<Plugin> plugins() {
  const Need limiting{
      Kind::limiter, UpdateCheck::name, {UpdateFilter::name, ResidualLimiter::name, Unlimited::name}};
  std::vector<Option> hybrid_options = rd_options("psi", 0.5);
  hybrid_options.push_back({.name = "threshold",
                            .default_value = 0.01,
                            .range = Range::at_least(0),
                            .help = "A shock is a drop of velocity from one node to the next by more than this "
                                    "share of the speed of sound."});
  return {declare<Scheme>({.name = "rd",
                           .summary = "Second-order residual distribution on the vertices.",
                           .reference = citations::bacigaluppi_four_equation,
                           .options = rd_options("mood", HUGE_VAL),
                           .offers = {Weighted::name},
                           .needs = {limiting},
                           .claims = {.conservative = true, .order = 2}},
                          make_rd),
          declare<Scheme, GlimmHybrid>(
              {.name = "rd-glimm",
               .summary = "Residual distribution in 1D, with Glimm's sampling at shocks, which are then exact.",
               .reference = citations::bacigaluppi_kapila,
               .options = hybrid_options,
               .needs = {limiting, {Kind::model, WaveCurves::name}, {Kind::model, FlowVariables::name}},
               .claims = {.order = 1}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
