// The names of the four equations' variables, their fields, and the state that a case gives by fields.
#pragma once

#include "equations.hpp"

namespace diphase {

template <int Dim, class Closure>
Variables FourEquation<Dim, Closure>::variables() const {
  std::vector<Quantity> masses;
  std::vector<Quantity> fields{{"temperature", "K"}};
  for (const std::string& name : names_) {
    masses.push_back({name + ".partial_density", "kg/m³"});
    fields.insert(fields.end(),
                  {{name + ".volume_fraction"}, {name + ".mass_fraction"}, {name + ".density", "kg/m³"}});
  }
  Variables result = Flow::flow_variables(masses, fields);
  result.watched.push_back(names_[0] + ".mass_fraction");
  result.plotted = {"density",
                    "velocity",
                    "pressure",
                    "temperature",
                    names_[1] + ".volume_fraction",
                    names_[1] + ".mass_fraction"};
  return result;
}

template <int Dim, class Closure>
template <class Real>
auto FourEquation<Dim, Closure>::fields(const PrimitiveInput<Real>& state) const -> Fields<Real> {
  const auto mixture = this->thermal(state);
  const std::array volume{state.mass[0] * mixture.specific_volume[0], state.mass[1] * mixture.specific_volume[1]};
  const auto of_phase = [&](int k) -> typename Fields<Real>::OfPhase {
    // Each fraction is a part over its sum, so that round-off cannot take it past 1.
    return {volume[k] / sum(volume), state.mass[k] / sum(state.mass), 1.0 / mixture.specific_volume[k]};
  };
  return {Flow::flow_fields(state), mixture.temperature, {of_phase(0), of_phase(1)}};
}

template <int Dim, class Closure>
template <class Real>
auto FourEquation<Dim, Closure>::field_scales(const PrimitiveInput<Real>& state) const -> Fields<Real> {
  Fields<Real> scales = fields(state);
  scales.flow = this->natural_scales(state);
  return scales;
}

/// A liquid without any gas would meet a rarefaction with a negative pressure, at which the closed forms have no
/// state. So it gets a trace, which can expand. The iterated closure needs none.
template <int Dim, class Closure>
auto FourEquation<Dim, Closure>::state_from(const GivenFields& given) const {
  auto state = Flow::initial_state(solver_, given);
  auto& mass = state.primitive.mass;
  for (int k = 0; k < 2 && stiffness_ && !Flow::iterates; ++k) {
    const double density = state.guesses[1 + k];
    if (mass[k] == 0.0 && stiffness_->p_inf[k] < stiffness_->p_inf[1 - k]) {
      mass[k] = supplied_trace * density;
      mass[1 - k] *= 1.0 - supplied_trace;
      notice_.give();
    }
  }
  return state;
}

} // namespace diphase
