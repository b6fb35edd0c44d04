#include "common/iterated_mixture.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace diphase {
namespace {

constexpr int max_mixture_iterations = 60;
/// Each iteration doubles the digits, so a relative step this small is the last.
constexpr double last_relative_step = 1e-8;
/// Of a pressure, as a share of the stiffest phase's bulk modulus.
constexpr double pressure_round_off = 1e-13;
/// The least share of a temperature, and of a stiffened pressure, that one step leaves.
constexpr double least_share = 0.05;
constexpr double least_pressure_share = 1e-6;

} // namespace

/// One phase near the state at which it was evaluated, as p = (a + b dT) rho - pi.
struct LocalGas {
  LocalGas() = default;
  LocalGas(const Properties<Pack>& properties, const DensityTemperature<Pack>& state)
      : at(properties), volume(1.0 / state.density), modulus(state.density * at.pressure_by_density),
        b(at.pressure_by_temperature * volume), pi(modulus - at.pressure),
        energy_by_volume(state.temperature * at.pressure_by_temperature - at.pressure) {}

  [[nodiscard]] Mask is_stable() const { return modulus > 0.0 && at.heat_capacity > 0.0 && abs(pi) < HUGE_VAL; }
  [[nodiscard]] Pack slope(const Pack& warming) const {
    return max(at.pressure_by_density + b * warming, least_share * at.pressure_by_density);
  }
  [[nodiscard]] Pack energy(const Pack& new_volume, const Pack& warming) const {
    return at.energy + energy_by_volume * (new_volume - volume) + at.heat_capacity * warming;
  }

  Properties<Pack> at;
  Pack volume;
  Pack modulus; ///< At constant temperature.
  Pack b;
  Pack pi;
  Pack energy_by_volume;
};

/// The iteration for one pack.
template <int Count>
class IteratedMixture<Count>::Search {
public:
  using PerPhase = std::array<Pack, Count>;
  struct Guess {
    PerPhase density;
    Pack temperature;
    Pack pressure;
  };

  Search(Index first_point, const PerPhase& mass, const Pack& target, const Guess& start, const Mask& wanted)
      : first(first_point), mass_(mass), target_(target), guess_(start), stable_guess_(start),
        searching_(wanted && sum(mass) > 0.0 && abs(target) < HUGE_VAL) {
    if constexpr (Count == 1) {
      guess_.density = mass;
      stable_guess_.density = mass;
    }
  }

  [[nodiscard]] DensityTemperature<Pack> state(int phase) const {
    return {guess_.density[phase], guess_.temperature};
  }
  [[nodiscard]] bool is_over() const { return !any(searching_); }

  /// Takes the properties at `state`. A finished lane keeps its guess, and so its properties too.
  template <class Step>
  void advance(const std::array<Properties<Pack>, Count>& properties, const Step& step) {
    std::array<Mask, Count> is_usable;
    for (int k = 0; k < Count; ++k) {
      gases_[k] = {properties[k], state(k)};
      // A single phase has its density from the start, and may be unstable on the way to its temperature.
      is_usable[k] = Count == 1 ? gases_[k].at.heat_capacity > 0.0 : gases_[k].is_stable();
    }
    const Mask can_step = is_usable.front() && is_usable.back();
    const Guess next = step(*this);
    const Mask arrives = searching_ && can_step && is_close(next);
    result_ = select(arrives && gases_[0].is_stable(), next, result_);
    searching_ = searching_ && !arrives;

    stable_guess_ = select(can_step, guess_, stable_guess_);
    Guess retreat = guess_;
    retreat.temperature = 0.5 * (guess_.temperature + stable_guess_.temperature);
    for (int k = 0; k < Count; ++k) {
      retreat.density[k] =
          select(is_usable[k], guess_.density[k], 0.5 * (guess_.density[k] + stable_guess_.density[k]));
    }
    guess_ = select(searching_, select(can_step, next, retreat), guess_);
  }

  /// The fitted volumes are linear in the temperature, and must fill the space.
  [[nodiscard]] Guess step_to_pressure() const {
    if constexpr (Count == 1) {
      const Pack warming = (target_ - gases_[0].at.pressure) / gases_[0].at.pressure_by_temperature;
      return {mass_, guess_.temperature + limited(warming), target_};
    }
    PerPhase stiffened;
    Pack room(1.0);
    Pack expansion(0.0);
    Mask is_far(false);
    for (int k = 0; k < Count; ++k) {
      const Pack least = least_pressure_share * gases_[k].modulus;
      is_far = is_far || target_ + gases_[k].pi < least;
      stiffened[k] = max(target_ + gases_[k].pi, least);
      const Pack share = mass_[k] / stiffened[k];
      room -= share * gases_[k].at.pressure_by_density;
      expansion += share * gases_[k].b;
    }
    const Pack warming = select(is_far, 0.0, limited(room / expansion));
    Guess next{{}, guess_.temperature + warming, target_};
    for (int k = 0; k < Count; ++k) {
      next.density[k] = stiffened[k] / gases_[k].slope(warming);
    }
    return next;
  }

  [[nodiscard]] Guess step_to_energy() const {
    const Guess balanced = balance(0.0);
    Pack heat_capacity(0.0);
    for (int k = 0; k < Count; ++k) {
      heat_capacity += mass_[k] * gases_[k].at.heat_capacity;
    }
    if constexpr (Count == 2) {
      // Heat also moves volume from one phase to the other.
      const auto softness = [&](int k) {
        return mass_[k] / (balanced.density[k] * balanced.density[k] * gases_[k].at.pressure_by_density);
      };
      const Pack push = balanced.density[0] * gases_[0].b - balanced.density[1] * gases_[1].b;
      const Pack work = gases_[0].energy_by_volume - gases_[1].energy_by_volume;
      heat_capacity += max(work * push * softness(0) * softness(1) / (softness(0) + softness(1)), 0.0);
    }
    return balance(limited((target_ - internal_energy(balanced)) / heat_capacity));
  }

  [[nodiscard]] const Pack& pressure() const { return result_.pressure; }

  [[nodiscard]] ThermalState<Pack, Count> thermal_state() const {
    const Pack& temperature = result_.temperature;
    ThermalState<Pack, Count> state{.internal_energy = internal_energy(result_),
                                    .sound_speed = {},
                                    .temperature = temperature,
                                    .specific_volume = {},
                                    .energy_derivatives = {}};
    Pack compressibility(0.0);
    Pack expansivity(0.0);
    Pack heat_capacity(0.0); // Per unit volume, at constant pressure.
    for (int k = 0; k < Count; ++k) {
      state.specific_volume[k] = 1.0 / result_.density[k];
      const Pack& thermal_pressure = gases_[k].at.pressure_by_temperature;
      const Pack softness = mass_[k] * state.specific_volume[k] / gases_[k].modulus;
      compressibility += softness;
      expansivity += softness * thermal_pressure;
      heat_capacity +=
          mass_[k] * gases_[k].at.heat_capacity + temperature * softness * thermal_pressure * thermal_pressure;
    }
    const Pack isentropic = compressibility - temperature * expansivity * expansivity / heat_capacity;
    const Pack heat_by_volume = heat_capacity / expansivity;
    state.sound_speed = 1.0 / sqrt(sum(mass_) * isentropic);
    state.energy_derivatives.by_pressure = heat_by_volume * isentropic;
    for (int k = 0; k < Count; ++k) {
      state.energy_derivatives.by_partial_density[k] =
          gases_[k].at.energy + (result_.pressure - heat_by_volume) * state.specific_volume[k];
    }
    return state;
  }

  Index first;

private:
  [[nodiscard]] Pack limited(const Pack& warming) const {
    return max(warming, (least_share - 1.0) * guess_.temperature);
  }

  [[nodiscard]] Pack internal_energy(const Guess& state) const {
    Pack energy(0.0);
    for (int k = 0; k < Count; ++k) {
      energy += mass_[k] * gases_[k].energy(1.0 / state.density[k], state.temperature - guess_.temperature);
    }
    return energy;
  }

  /// The fitted phases at one pressure, after a change of temperature: sum m_k (a_k + b_k dT) / (p + pi_k) = 1.
  [[nodiscard]] Guess balance(const Pack& warming) const {
    const Pack temperature = guess_.temperature + warming;
    if constexpr (Count == 1) {
      return {mass_, temperature, gases_[0].at.pressure + gases_[0].at.pressure_by_temperature * warming};
    } else {

      const PerPhase slope{gases_[0].slope(warming), gases_[1].slope(warming)};
      const Pack least_pi = min(gases_[0].pi, gases_[1].pi);
      const PerPhase excess{gases_[0].pi - least_pi, gases_[1].pi - least_pi};
      const Pack stiffened = filling_pressure<Pack>({mass_[0] * slope[0], mass_[1] * slope[1]}, excess);
      const auto density = [&](int phase) {
        return max((stiffened + excess[phase]) / slope[phase], least_pressure_share * guess_.density[phase]);
      };
      return {{density(0), density(1)}, temperature, stiffened - least_pi};
    }
  }

  [[nodiscard]] Mask is_close(const Guess& next) const {
    const Pack noise = pressure_round_off * abs(max(gases_.front().modulus, gases_.back().modulus));
    Mask close = abs(next.temperature - guess_.temperature) <= last_relative_step * guess_.temperature;
    for (int k = 0; k < Count; ++k) {
      const Pack change = abs(next.density[k] * gases_[k].volume - 1.0);
      close = close && change <= last_relative_step + min(noise / abs(gases_[k].modulus), 1e-3);
    }
    return close;
  }

  PerPhase mass_;
  Pack target_;
  Guess guess_;
  Guess stable_guess_;
  Guess result_ = make_record<Guess>([](int /*member*/) { return Pack(NAN); });
  std::array<LocalGas, Count> gases_;
  Mask searching_;
};

template <int Count>
struct IteratedMixture<Count>::Scratch {
  std::vector<Search> searches;
  std::vector<Search*> active;
  Buffer states{batch_size, width_of<DensityTemperature<Pack>>};
  Buffer properties{batch_size, Count* width_of<Properties<Pack>>};
};

template <int Count>
IteratedMixture<Count>::IteratedMixture(std::span<const Phase> phases) : scratch_(std::make_shared<Scratch>()) {
  std::ranges::transform(phases.first(Count), eos_.begin(), &Phase::eos);
}

template <int Count>
template <class Step, class Finish>
[[gnu::flatten]] void IteratedMixture<Count>::iterate(ConstBatch masses, const double* targets, const Step& step,
                                                      const Finish& finish) const {
  constexpr int width = width_of<Properties<Pack>>;
  typename Search::Guess start{{}, 0.0, 0.0};
  for (int k = 0; k < Count; ++k) {
    start.density[k] = eos_[k]->typical_state().density;
    start.temperature += eos_[k]->typical_state().temperature / Count;
  }

  std::vector<Search>& searches = scratch_->searches;
  std::vector<Search*>& active = scratch_->active;
  for_each_batch(masses.size(), [&](Index first, Index count) {
    searches.clear();
    for (Index i = first; i < first + count; i += lanes) {
      searches.emplace_back(i, load<std::array<Pack, Count>>(masses, i), load(targets + i), start,
                            first_lanes(first + count - i));
    }
    active.resize(searches.size());
    std::iota(active.begin(), active.end(), searches.data());

    for (int iteration = 0; iteration < max_mixture_iterations && !active.empty(); ++iteration) {
      const Index size = static_cast<Index>(active.size()) * lanes;
      const Batch properties = scratch_->properties.first(size);
      for (int k = 0; k < Count; ++k) {
        for (Index i = 0; i < size; i += lanes) {
          store(scratch_->states, i, active[i / lanes]->state(k));
        }
        eos_[k]->evaluate(scratch_->states.first(size), properties.components(k * width, width));
      }
      for (Index i = 0; i < size; i += lanes) {
        active[i / lanes]->advance(load<std::array<Properties<Pack>, Count>>(properties, i), step);
      }
      std::erase_if(active, [](const Search* search) { return search->is_over(); });
    }
    std::ranges::for_each(searches, finish);
  });
}

template <int Count>
void IteratedMixture<Count>::find_pressures(ConstBatch masses, const double* internal_energies,
                                            double* pressures) const {
  iterate(
      masses, internal_energies, [](const Search& search) { return search.step_to_energy(); },
      [&](const Search& search) { store(pressures + search.first, search.pressure()); });
}

template <int Count>
void IteratedMixture<Count>::find_states(ConstBatch masses, const double* pressures, Batch states) const {
  iterate(
      masses, pressures, [](const Search& search) { return search.step_to_pressure(); },
      [&](const Search& search) { store(states, search.first, search.thermal_state()); });
}

template class IteratedMixture<1>;
template class IteratedMixture<2>;

} // namespace diphase
