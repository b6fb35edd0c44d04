#include "equilibrium.hpp"

namespace diphase {
namespace {

constexpr int liquid = 0;
constexpr int vapour = 1;

/// Newton's method doubles the digits, so a step this small relative to the scarcer phase is the last.
constexpr double last_step = 1e-7;
constexpr double pole_margin = 1e-5;
/// Bisection alone would close any bracket sooner.
constexpr int max_iterations = 200;

} // namespace

Pack PhaseEquilibrium::affinity(const Pack& pressure, const Pack& temperature) const {
  const auto& l = mixture_.gas(liquid);
  const auto& v = mixture_.gas(vapour);
  const Pack enthalpy_jump =
      mixture_.specific_enthalpy(vapour, temperature) - mixture_.specific_enthalpy(liquid, temperature);
  const Pack entropy_jump = (v.heat_capacity - l.heat_capacity) * log(temperature) - v.r * log(pressure + v.p_inf) +
                            l.r * log(pressure + l.p_inf) + (v.q_prime - l.q_prime);
  return enthalpy_jump * (1.0 / temperature) - entropy_jump;
}

Mask PhaseEquilibrium::is_subcritical(const Pack& pressure) const {
  const auto& l = mixture_.gas(liquid);
  const auto& v = mixture_.gas(vapour);
  return v.r * (pressure + l.p_inf) > l.r * (pressure + v.p_inf);
}

PhaseEquilibrium::Trial PhaseEquilibrium::evaluate(const std::array<Pack, 2>& mass, const Pack& energy) const {
  const Pack pressure = mixture_.pressure(mass, energy);
  const auto state = mixture_.equilibrium(mass, pressure);
  const Pack& temperature = state.temperature;

  // The jumps from liquid to vapour, per unit mass, by (8).
  const Pack volume_jump = state.specific_volume[vapour] - state.specific_volume[liquid];
  const Pack enthalpy_jump =
      mixture_.specific_enthalpy(vapour, temperature) - mixture_.specific_enthalpy(liquid, temperature);

  // How pressure and temperature answer to Y, from dv = 0 and dh = v dp.
  const Pack density = sum(mass);
  const Pack coldness = 1.0 / temperature;
  const Pack warming = coldness / state.heat_capacity;
  const Pack pressure_slope = density * (volume_jump - warming * enthalpy_jump) / (state.compressibility - warming);
  const Pack log_temperature_slope = warming * (pressure_slope - density * enthalpy_jump);

  return {.affinity = affinity(pressure, temperature),
          .slope = coldness * (volume_jump * pressure_slope - enthalpy_jump * log_temperature_slope),
          .least_volume_fraction = min(state.volume_fraction[liquid], state.volume_fraction[vapour]),
          .pressure = pressure};
}

/// The mass fraction of a trace of `phase` in the other one. It is negligible if the other cannot exist alone.
Pack PhaseEquilibrium::trace_fraction(int phase, const Pack& density, const Pack& energy) const {
  const auto& host = mixture_.gas(1 - phase);
  const auto& guest = mixture_.gas(phase);
  const Pack host_stiffened = (host.gamma - 1.0) * (energy - density * host.q - host.p_inf);
  const Pack guest_stiffened = host_stiffened + (guest.p_inf - host.p_inf);
  const Pack density_ratio = guest_stiffened * host.r / (host_stiffened * guest.r);
  constexpr double negligible = 1e-30;
  return select(min(host_stiffened, guest_stiffened) > 0.0, min(rules_.trace * density_ratio, 0.25), negligible);
}

PhaseEquilibrium::Bracket PhaseEquilibrium::first_bracket(const Pack& start, const Pack& density,
                                                          const Pack& energy) const {
  // A phase that is already scarcer than a trace is not topped up.
  Bracket bracket{min(start, trace_fraction(vapour, density, energy)),
                  max(start, 1.0 - max(trace_fraction(liquid, density, energy), 1e-15)), Mask(true), Mask(true)};
  // Forming the phase with the higher reference energy may take all the heat. The affinity has a pole there,
  // where T is zero, and Newton's steps near it would be too short to tell from convergence.
  const double latent = mixture_.gas(vapour).q - mixture_.gas(liquid).q;
  const Pack pole = ((energy - mixture_.least_p_inf()) / density - mixture_.gas(liquid).q) / latent;
  if (latent > 0.0) {
    bracket.upper_is_open = bracket.upper < (1.0 - pole_margin) * pole;
    bracket.upper = min(bracket.upper, max(start, (1.0 - pole_margin) * pole));
  } else if (latent < 0.0) {
    bracket.lower_is_open = bracket.lower > (1.0 + pole_margin) * pole;
    bracket.lower = max(bracket.lower, min(start, (1.0 + pole_margin) * pole));
  }
  return bracket;
}

[[gnu::flatten]] std::array<Pack, 2> PhaseEquilibrium::relax(const MixtureState<Pack>& state, Mask wanted) const {
  const Pack& energy = state.internal_energy;
  const Pack density = sum(state.partial_density);
  const Pack start = state.partial_density[vapour] / density;
  const auto masses = [&](const Pack& y) { return std::array{density - y * density, y * density}; };

  Trial trial = evaluate(state.partial_density, energy);
  wanted = wanted && trial.least_volume_fraction >= rules_.min_fraction && is_subcritical(trial.pressure);
  if (rules_.only_superheated) {
    wanted = wanted && trial.affinity < 0.0;
  }
  if (!any(wanted)) {
    return state.partial_density;
  }

  Bracket bracket = first_bracket(start, density, energy);
  Mask searching = wanted;
  Pack y = start;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const Mask evaporates = trial.affinity < 0.0;
    bracket = {select(evaporates, y, bracket.lower), select(evaporates, bracket.upper, y),
               bracket.lower_is_open && !evaporates, bracket.upper_is_open && evaporates};

    // A step that leaves the bracket tries an open end: if the bracket then closes, a phase vanishes.
    const Pack newton = y - trial.affinity / trial.slope;
    const Mask is_inside = newton >= bracket.lower && newton <= bracket.upper;
    const Pack end = select(evaporates, bracket.upper, bracket.lower);
    const Mask end_is_open = bracket.lower_is_open || bracket.upper_is_open;
    const Pack middle = sqrt(max(bracket.lower, 1e-6 * bracket.upper) * bracket.upper);
    const Pack next = select(is_inside, newton, select(end_is_open, end, middle));

    const Mask moves = abs(next - y) > last_step * min(y, 1.0 - y);
    y = select(searching, next, y);
    searching = searching && moves;
    if (!any(searching)) {
      break;
    }
    trial = evaluate(masses(y), energy);
  }
  return select(wanted && y != start, masses(y), state.partial_density);
}

} // namespace diphase
