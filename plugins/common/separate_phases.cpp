#include "common/separate_phases.hpp"

#include <fmt/core.h>

#include <bit>
#include <optional>

namespace diphase {

/// Values that are not known are NaN, and so is all that follows from them.
struct SeparatePhases::Known {
  std::array<double, 2> pressure;
  std::array<double, 2> density;
  double volume_fraction;
  bool has_phase_keys;
};

namespace {

double first_known(std::initializer_list<double> values) {
  const auto* found = std::ranges::find_if(values, [](double value) { return std::isfinite(value); });
  return found != values.end() ? *found : NAN;
}

} // namespace

SeparatePhases::SeparatePhases(std::span<const Phase> phases, bool own_pressures)
    : pair_(phases), names_{phases[0].name, phases[1].name}, own_pressures_(own_pressures),
      has_temperatures_(phases[0].eos->has_temperature() && phases[1].eos->has_temperature()), equilibrium_(phases),
      field_names_(describe(1).fields.component_names()) {}

std::vector<Quantity> SeparatePhases::more_fields() const {
  std::vector<Quantity> fields;
  for (const std::string& name : names_) {
    fields.insert(fields.end(),
                  {{name + ".volume_fraction"}, {name + ".mass_fraction"}, {name + ".density", "kg/m³"}});
  }
  if (own_pressures_) {
    fields.insert(fields.end(), {{names_[0] + ".pressure", "Pa"}, {names_[1] + ".pressure", "Pa"}});
  }
  if (has_temperatures_) {
    fields.insert(fields.end(),
                  {{"temperature", "K"}, {names_[0] + ".temperature", "K"}, {names_[1] + ".temperature", "K"}});
  }
  return fields;
}

Variables SeparatePhases::describe(int dimension) const {
  const Quantity fraction{names_[0] + ".volume_fraction"};
  FlowQuantities quantities{
      .masses = {{names_[0] + ".partial_density", "kg/m³"}, {names_[1] + ".partial_density", "kg/m³"}},
      .more_conserved = {fraction},
      .more_primitive = {fraction},
      .more_fields = more_fields()};
  if (own_pressures_) {
    quantities.energies = {{names_[0] + ".total_energy", "J/m³"}, {names_[1] + ".total_energy", "J/m³"}};
    quantities.more_primitive.push_back({"pressure_gap", "Pa"});
  }
  Variables variables = describe_flow(dimension, quantities);
  variables.conditions = {"each partial density > 0", "0 < volume fraction < 1"};
  variables.watched.push_back(fraction.name);
  variables.plotted = {"density", "velocity", "pressure", names_[1] + ".volume_fraction",
                       names_[1] + ".mass_fraction"};
  if (has_temperatures_) {
    variables.plotted.emplace_back("temperature");
  }
  return variables;
}

SeparatePhases::Known SeparatePhases::read(const GivenFields& given) const {
  const auto of = [&](int k, const char* field) { return given.find(names_[k] + field).value_or(NAN); };
  const double pressure = given.find("pressure").value_or(NAN);
  const double density = given.find("density").value_or(NAN);
  Known known{{}, {}, first_known({of(0, ".volume_fraction"), 1.0 - of(1, ".volume_fraction")}), false};

  for (int k = 0; k < 2; ++k) {
    known.has_phase_keys =
        known.has_phase_keys || std::isfinite(first_known({of(k, ".pressure"), of(k, ".temperature")}));
  }
  // Without such keys, the solver for one temperature does better.
  const double common_temperature = known.has_phase_keys ? given.find("temperature").value_or(NAN) : NAN;
  const auto thermal = [&](int k) {
    return pair_.gas(k).gas_constant() * first_known({of(k, ".temperature"), common_temperature});
  };
  const auto own_pressure = [&](int k) {
    return first_known({of(k, ".pressure"), pressure, thermal(k) * of(k, ".density") - pair_.gas(k).p_inf});
  };
  for (int k = 0; k < 2; ++k) {
    known.pressure[k] = own_pressures_ ? first_known({own_pressure(k), own_pressure(1 - k)})
                                       : first_known({own_pressure(0), own_pressure(1)});
    known.density[k] = first_known({of(k, ".density"), (known.pressure[k] + pair_.gas(k).p_inf) / thermal(k)});
  }

  // alpha_k rho_k = Y_k rho
  auto& [first, second] = known.density;
  const std::array mass_fraction{first_known({of(0, ".mass_fraction"), 1.0 - of(1, ".mass_fraction")}),
                                 first_known({of(1, ".mass_fraction"), 1.0 - of(0, ".mass_fraction")})};
  const std::array volume{mass_fraction[0] / first, mass_fraction[1] / second};
  double& alpha = known.volume_fraction;
  alpha = first_known({alpha, volume[0] / sum(volume), density * volume[0], 1.0 - density * volume[1],
                       (density - second) / (first - second)});
  const double mixture = first_known({density, alpha / volume[0], (1.0 - alpha) / volume[1]});
  first = first_known({first, mass_fraction[0] * mixture / alpha, (mixture - (1.0 - alpha) * second) / alpha});
  second =
      first_known({second, mass_fraction[1] * mixture / (1.0 - alpha), (mixture - alpha * first) / (1.0 - alpha)});
  return known;
}

SeparatePhases::State<double> SeparatePhases::solve(const GivenFields& given) const {
  equilibrium_.check_ranges(given);
  const Known known = read(given);
  State<double> state{{known.volume_fraction * known.density[0], (1.0 - known.volume_fraction) * known.density[1]},
                      known.pressure,
                      known.volume_fraction};
  const bool is_pure = known.volume_fraction == 0.0 || known.volume_fraction == 1.0;
  if (!is_pure && !std::isfinite(sum(state.partial_density) + sum(state.pressure))) {
    if (known.has_phase_keys || !has_temperatures_) {
      throw ImpossibleState(fmt::format("its values do not fix it. Give 'pressure', '{0}.volume_fraction', and the "
                                        "density{2} of each phase, as in '{1}.density'.",
                                        names_[0], names_[1], has_temperatures_ ? " or temperature" : ""),
                            "");
    }
    const StateSolver::State mixed = equilibrium_.solve(given);
    state = {mixed.partial_density, {mixed.pressure, mixed.pressure}, mixed.volume_fraction};
  }
  if (state.volume_fraction <= 0.0 || state.volume_fraction >= 1.0) {
    throw ImpossibleState(fmt::format("'{}.volume_fraction' is {:g}, but this model needs some of each phase "
                                      "everywhere. Leave a trace, such as 1e-8.",
                                      names_[0], state.volume_fraction),
                          "");
  }
  for (int k = 0; k < 2; ++k) {
    if (state.partial_density[k] <= 0.0 || state.pressure[k] + pair_.gas(k).p_inf <= 0.0) {
      throw ImpossibleState(fmt::format("the phase '{}' needs a density and a temperature above 0, and a pressure "
                                        "above {:g} Pa.",
                                        names_[k], 0.0 - pair_.gas(k).p_inf),
                            "");
    }
  }
  check_agreement(state, given);
  return state;
}

void SeparatePhases::check_agreement(const State<double>& state, const GivenFields& given) const {
  const FlowFields<double, 1> flow{sum(state.partial_density),
                                   {given.find("velocity_x").value_or(0.0)},
                                   std::lerp(state.pressure[1], state.pressure[0], state.volume_fraction)};
  const auto check = [&](const auto& record) {
    const auto values = std::bit_cast<std::array<double, sizeof(record) / sizeof(double)>>(record);
    for (std::size_t k = 0; k < field_names_.size(); ++k) {
      // One less a fraction is no finer than this.
      const double resolution = field_names_[k].ends_with(".volume_fraction") ? 1e-15 : 0.0;
      expect_given(given, field_names_[k], values[k], resolution);
    }
  };
  own_pressures_ ? check(fields<true>(flow, state)) : check(fields<false>(flow, state));
}

} // namespace diphase
