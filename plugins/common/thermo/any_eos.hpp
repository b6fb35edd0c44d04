// Lets one plugin take closed forms where all phases are stiffened gases, and iterate otherwise.
#pragma once

#include "common/thermo/saturation.hpp"

#include <diphase/capabilities/barotropic.hpp>
#include <diphase/capabilities/stiffened_gas.hpp>
#include <diphase/pointwise/model.hpp>
#include <diphase/source.hpp>

#include <algorithm>
#include <span>

namespace diphase {

[[nodiscard]] inline bool are_stiffened_gases(std::span<const Phase> phases) {
  return std::ranges::all_of(phases, [](const Phase& phase) { return phase.eos->find<StiffenedGas>() != nullptr; });
}

template <template <int> class ClosedForm, template <int> class Iterated, class... Capabilities>
Plugin declare_model_for_any_eos(Declaration declaration) {
  (declaration.offers.push_back(Capabilities::name), ...);
  return declare<Model>(std::move(declaration), [](const Options& options, const Model::Context& context) {
    for (const Phase& phase : context.phases) {
      if (phase.eos->offers(Barotropic::name)) {
        throw InputError("it has an energy equation, but the eos of '" + phase.name +
                         "' is barotropic. Use one such as 'stiffened-gas', or the model 'interface-area'.");
      }
    }
    std::unique_ptr<Model> model = are_stiffened_gases(context.phases)
                                       ? make_model<ClosedForm, Capabilities...>(options, context)
                                       : make_model<Iterated, Capabilities...>(options, context);
    if (context.phases.size() == 2) {
      model->offer<SaturationCurve>(saturation_curve_of(context.phases));
    }
    return model;
  });
}

/// For capabilities that only some options or phases allow. `offer(model, options, context)` adds them.
template <class Offer>
Plugin with_more_offers(const Plugin& plugin, const Offer& offer) {
  return declare<Model>(plugin,
                        [offer, make = plugin.factory](const Options& options, const Model::Context& context) {
                          std::unique_ptr<Model> model(static_cast<Model*>(make(options, &context).release()));
                          offer(*model, options, context);
                          return model;
                        });
}

template <class ClosedForm, class Iterated>
std::unique_ptr<Source> make_for_any_eos(const Options& options, const Source::Context& context) {
  if (are_stiffened_gases(context.phases)) {
    return std::make_unique<ClosedForm>(options, context);
  }
  return std::make_unique<Iterated>(options, context);
}

} // namespace diphase
