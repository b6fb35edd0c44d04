// The finite-volume schemes. They differ only in their flux.
#include "finite_volume.hpp"

#include "common/references.hpp"
#include "common/rusanov.hpp"

namespace diphase {
namespace {

std::vector<Plugin> plugins() {
  const std::vector<Option> options{
      {.name = "limiter",
       .type = Option::Type::plugin,
       .default_value = "mlp",
       .kind = Kind::limiter,
       .help = "It shapes the reconstruction."},
      {.name = "cfl",
       .default_value = 0.5,
       .range = Range::above(0),
       .help = "The Courant number, summed over the axes. Limiters keep their bounds up to 0.5."},
      {.name = "runge_kutta",
       .type = Option::Type::integer,
       .default_value = std::int64_t{2},
       .range = {2, 3},
       .help = "The order, and number of stages, of the SSP Runge-Kutta method."}};
  const Need reconstruction{Kind::limiter, Reconstruction::name};

  return {declare<Scheme>({.name = "fv-hllc",
                           .summary = "Second-order finite volumes with the HLLC flux, which keeps contacts sharp.",
                           .reference = references::bacigaluppi_four_equation,
                           .options = options,
                           .needs = {reconstruction, {Kind::model, HllcFlux::name}}},
                          [](const Options& given, const Scheme::Context& context) {
                            // The model owns this flux.
                            const std::shared_ptr<const RiemannFlux> flux(std::shared_ptr<void>(),
                                                                          &context.model.require<HllcFlux>());
                            return std::make_unique<FiniteVolume>(given, context, flux);
                          }),
          declare<Scheme>({.name = "fv-rusanov",
                           .summary = "Second-order finite volumes with Rusanov's flux, for any model.",
                           .options = options,
                           .needs = {reconstruction}},
                          [](const Options& given, const Scheme::Context& context) {
                            return std::make_unique<FiniteVolume>(given, context,
                                                                  std::make_shared<RusanovFlux>(context.model));
                          })};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
