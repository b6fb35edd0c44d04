#include "given_diffusivity.hpp"

#include "common/options/phase_property.hpp"

namespace diphase {

GivenDiffusivity::GivenDiffusivity(const Options& options, const Source::Context& context)
    : response_(context.model) {
  const Model& model = context.model;
  const auto& flow = model.require<FlowVariables>();
  if (flow.energies.size() > 1) {
    throw InputError("it needs a model with one energy equation, such as 'five-equation'.");
  }
  const auto properties =
      read_phase_properties(options, model, context.phases, std::array{"viscosity", "conductivity"});
  viscosity_ = properties[0];
  conductivity_ = properties[1];
  if (!options.variables().empty()) {
    fraction_ = model.variables().fields.components_of(context.phases[0].name + ".volume_fraction").front();
  }
  const bool has_conductivity = conductivity_[0] + conductivity_[1] > 0.0;
  if (!is_viscous() && !has_conductivity) {
    throw InputError("give it a 'viscosity' or a 'conductivity' above 0.");
  }
  // Without an energy equation, heat has no effect on the flow.
  if (has_conductivity && !flow.energies.empty()) {
    const std::vector<int> temperature = model.variables().fields.components_of("temperature");
    if (temperature.empty()) {
      throw InputError("conduction needs a temperature. Give each eos its 'cv', or remove 'conductivity'.");
    }
    temperature_ = temperature.front();
  }
}

void GivenDiffusivity::find_field(ConstBatch conserved, int field, double* values) const {
  for_each_batch(conserved.size(), [&](Index first, Index count) {
    std::copy_n(response_.fields(conserved.slice(first, count))[field], count, values + first);
  });
}

void GivenDiffusivity::find_coefficients(ConstBatch conserved, double* viscosity, double* conductivity) const {
  if (!fraction_) {
    std::fill_n(viscosity, conserved.size(), viscosity_[0]);
    std::fill_n(conductivity, conserved.size(), conductivity_[0]);
    return;
  }
  find_field(conserved, *fraction_, viscosity);
  for (Index point = 0; point < conserved.size(); ++point) {
    const double first = std::clamp(viscosity[point], 0.0, 1.0);
    viscosity[point] = first * viscosity_[0] + (1.0 - first) * viscosity_[1];
    conductivity[point] = first * conductivity_[0] + (1.0 - first) * conductivity_[1];
  }
}

void GivenDiffusivity::find_temperatures(ConstBatch conserved, double* temperature) const {
  find_field(conserved, temperature_.value_or(0), temperature);
}

void GivenDiffusivity::find_heat_capacities(ConstBatch conserved, const double* temperature,
                                            double* capacity) const {
  for_each_batch(conserved.size(), [&](Index first, Index count) {
    response_.find_capacities(conserved.slice(first, count), temperature + first, capacity + first);
  });
}

} // namespace diphase
