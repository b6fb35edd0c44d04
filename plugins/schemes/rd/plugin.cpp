#include "residual_distribution.hpp"

#include "common/references.hpp"

namespace diphase {
namespace {

std::vector<Plugin> plugins() {
  using Type = Option::Type;
  const auto& levels = ResidualDistribution::level_names;
  return {declare<Scheme, ResidualDistribution>(
      {.name = "rd",
       .summary = "Second-order residual distribution on the vertices. It needs no Riemann solver.",
       .reference = references::bacigaluppi_four_equation,
       .options =
           {{.name = "limiter",
             .type = Type::plugin,
             .default_value = "mood",
             .kind = Kind::limiter,
             .help = "It decides which cells move down a level."},
            {.name = "cfl",
             .default_value = 0.4,
             .range = Range::above(0),
             .help = "The time step, as a share of the longest for which the Rusanov level is monotone."},
            {.name = "stabilisation",
             .default_value = 0.1,
             .range = Range::at_least(0),
             .help = "The theta of the jump term, as a share of the local wave speed, summed over the axes."},
            {.name = "top_level",
             .type = Type::text,
             .default_value = levels.back(),
             .choices = {levels.begin(), levels.end()},
             .help = "The level on which each cell starts a step."},
            {.name = "energy",
             .type = Type::text,
             .default_value = "internal",
             .choices = {"internal", "total"},
             .help = "The energy to advance, where the model has both. Total energy is conserved either way."}},
       .needs = {{Kind::limiter, UpdateCheck::name}},
       .claims = {.conservative = true, .order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
