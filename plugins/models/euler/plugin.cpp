#include "fields.hpp"

#include "common/thermo/any_eos.hpp"
#include "common/thermo/iterated_fluid.hpp"

namespace diphase {
namespace {

template <int Dim>
using ClosedEuler = Euler<Dim, PureStiffenedGas>;
template <int Dim>
using IteratedEuler = Euler<Dim, IteratedFluid>;

std::vector<Plugin> plugins() {
  return {declare_model_for_any_eos<ClosedEuler, IteratedEuler, HllcFlux, CrossingFlux, HllcWaves, WaveCurves,
                                    Eigenvectors, FlowVariables, InternalEnergyForm, AcousticSplit>(
      {.name = "euler",
       .summary = "One fluid.",
       .options = {{.name = "reference_pressure",
                    .optional = true,
                    .range = Range::above(0),
                    .unit = "Pa",
                    .help =
                        "It adds the field 'potential_temperature': the temperature after an isentropic change to "
                        "this pressure. A state may give that with its pressure."}}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
