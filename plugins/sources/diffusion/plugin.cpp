// Viscosity and heat conduction: Orlando's thesis, eq. 3.67.
//
//   d(rho u)/dt = div tau,                    tau = mu (grad u + grad u^T - 2/3 div u I),
//   dE/dt       = div(tau u + k grad T).
#include "given_diffusivity.hpp"
#include "terms.hpp"

#include "common/options/citations.hpp"

namespace diphase {
namespace {

class Diffusion final : public Source {
public:
  Diffusion(const Options& options, const Context& context) {
    const auto law = std::make_shared<GivenDiffusivity>(options, context);
    offer<Diffusivity>(law);
    offer<Coupling>(couple_fluxes(context, diffusion_terms(context.model, law)));
  }

  void apply(Interval /*interval*/, ConstBatch /*positions*/, Batch /*conserved*/) override {
    throw std::logic_error("diffusion does not act on a point by itself");
  }
};

std::vector<Plugin> plugins() {
  return {declare<Source, Diffusion>(
      {.name = "diffusion",
       .summary = "Viscosity and heat conduction. They are implicit under the implicit schemes.",
       .reference = citations::orlando,
       .options = {{.name = "viscosity",
                    .default_value = 0.0,
                    .range = Range::at_least(0),
                    .unit = "Pa s",
                    .help = "The dynamic one. There is no bulk viscosity."},
                   {.name = "conductivity",
                    .default_value = 0.0,
                    .range = Range::at_least(0),
                    .unit = "W/(m K)",
                    .help = "The thermal one."}},
       .variable_keys = "NAME.viscosity and NAME.conductivity, for a phase that has its own.",
       .offers = {Diffusivity::name, Coupling::name},
       .needs = {{Kind::model, FlowVariables::name}},
       .trials = {"options = { viscosity = 1e-3, conductivity = 1 }"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
