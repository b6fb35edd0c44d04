// The option `flux` of a scheme that solves Riemann problems.
#pragma once

#include "common/stepping/relaxed_scheme.hpp"

#include <diphase/capabilities/mixes_interfaces.hpp>
#include <diphase/flux.hpp>

namespace diphase {

inline Option flux_option(const char* default_flux) {
  return {.name = "flux",
          .type = Option::Type::plugin,
          .default_value = default_flux,
          .kind = Kind::flux,
          .help = "The Riemann solver on each face."};
}

/// Returns `make(context, flux)`, on the model's relaxation system if it has one. The scheme mixes interfaces if
/// its flux does.
template <class Factory>
std::unique_ptr<Scheme> with_chosen_flux(const Options& options, const Scheme::Context& context,
                                         const Factory& make) {
  std::shared_ptr<const NumericalFlux> flux;
  std::unique_ptr<Scheme> scheme = through_relaxation(context, [&](const Scheme::Context& inner) {
    flux = options.plugin("flux").create<NumericalFlux>({inner.model});
    return make(inner, flux);
  });
  if (const auto* mixing = flux->find<MixesInterfaces>()) {
    scheme->offer<MixesInterfaces>(std::make_shared<MixesInterfaces>(*mixing));
  }
  return scheme;
}

} // namespace diphase
