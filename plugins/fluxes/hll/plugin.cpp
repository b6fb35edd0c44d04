// The fluxes that replace a Riemann fan with a few waves: Rusanov's, HLL, and HLLC.
#include "common/flow/rusanov.hpp"
#include "common/options/trials.hpp"

namespace diphase {
namespace {

/// Harten, Lax and van Leer (1983), doi:10.1137/1025002, with Davis's speeds:
///
///   F = (S_r F_l - S_l F_r + S_l S_r (U_r - U_l)) / (S_r - S_l),   S_l = min(u - c, 0),   S_r = max(u + c, 0).
struct HllDissipation {
  Dissipation operator()(const WaveBounds& left, const WaveBounds& right) const {
    const Pack s_left = min(min(left.drift - left.spread, right.drift - right.spread), 0.0);
    const Pack s_right = max(max(left.drift + left.spread, right.drift + right.spread), 0.0);
    const Pack inverse = select(s_right > s_left, 1.0 / (s_right - s_left), 0.0);
    return {-2.0 * (s_left * s_right) * inverse, (s_left + s_right) * inverse};
  }
};

/// Only the model knows its star states, so it brings the whole solver.
std::unique_ptr<NumericalFlux> make_hllc(const Options& /*options*/, const NumericalFlux::Context& context) {
  return std::make_unique<FluxOf<const HllcFlux&>>(context.model.require<HllcFlux>());
}

std::unique_ptr<NumericalFlux> make_automatic(const Options& options, const NumericalFlux::Context& context) {
  return context.model.offers(HllcFlux::name) ? make_hllc(options, context)
                                              : make_central_flux<RusanovDissipation>(options, context);
}

std::vector<Plugin> plugins() {
  const std::vector<std::string> settings{"", trials::six_equations};
  return {
      declare<NumericalFlux>(
          {.name = "hllc",
           .summary = "The model's HLLC solver, which keeps contacts and shear layers sharp.",
           .reference =
               "Toro, Spruce and Speares (1994), Restoration of the contact surface in the HLL-Riemann solver",
           .needs = {{Kind::model, HllcFlux::name}},
           .claims = {.keeps_contacts = true},
           .trials = settings},
          make_hllc),
      declare_central_flux<HllDissipation>(
          {.name = "hll",
           .summary = "One state between the slowest and the fastest wave, for any model. It smears contacts.",
           .reference = "Harten, Lax and van Leer (1983), On upstream differencing and Godunov-type schemes for "
                        "hyperbolic conservation laws",
           .trials = settings}),
      declare_central_flux<RusanovDissipation>(
          {.name = "rusanov",
           .summary = "Dissipation at the speed of the fastest wave, for any model. It smears contacts.",
           .trials = settings}),
      declare<NumericalFlux>({.name = "automatic", .summary = "hllc if the model has it, and otherwise rusanov."},
                             make_automatic)};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
