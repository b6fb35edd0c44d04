#include "common/thermo/iterated_mixture.hpp"

#include "common/thermo/saturation.hpp"
#include "common/thermo/temperature_search.hpp"

#include <diphase/capabilities/phase_split.hpp>

namespace diphase {
namespace {

/// Of a pressure, as a share of the stiffest phase's bulk modulus.
constexpr double pressure_round_off = 1e-13;
/// The least share of a temperature, and of a stiffened pressure, that one step leaves.
constexpr double least_share = 0.05;
constexpr double least_pressure_share = 1e-6;
/// A phase with less than this share of the mass has no state, once so many steps have gone past its spinodal.
constexpr double trace_share = 1e-6;
constexpr double most_retreats = 8;

} // namespace

struct MixtureGuesses {
  Pack temperature;
  std::array<Pack, 2> density;
};

/// One phase near the state at which it was evaluated, as p = (a + b dT) rho - pi.
struct LocalGas {
  LocalGas() = default;
  LocalGas(const Properties<Pack>& properties, const DensityTemperature<Pack>& state)
      : at(properties), volume(1.0 / state.density), modulus(state.density * at.pressure_by_density),
        b(at.pressure_by_temperature * volume), pi(modulus - at.pressure),
        energy_by_volume(PhasePoint<Pack>{state, at}.energy_by_volume()) {}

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

class MixtureSearch {
public:
  using PerPhase = std::array<Pack, 2>;
  struct Guess {
    PerPhase density;
    Pack temperature;
    Pack pressure;
  };

  MixtureSearch(Known known, const PerPhase& mass, const Pack& target, const Guess& start, const Guess& typical,
                const Mask& wanted)
      : mass_(mass), target_(target), guess_(start), stable_guess_(typical),
        is_absent_{mass[0] == 0.0, mass[1] == 0.0}, searching_(wanted && sum(mass) > 0.0 && abs(target) < HUGE_VAL),
        is_wanted_(searching_), known_(known) {}

  [[nodiscard]] DensityTemperature<Pack> state(int phase) const {
    return {guess_.density[phase], guess_.temperature};
  }
  [[nodiscard]] bool is_over() const { return !any(searching_); }

  void advance(const std::array<Properties<Pack>, 2>& properties) {
    for (int k = 0; k < 2; ++k) {
      gases_[k] = {properties[k], state(k)};
      retreats_[k] += select(searching_ && !gases_[k].is_stable(), 1.0, 0.0);
      is_absent_[k] = is_absent_[k] || (retreats_[k] >= most_retreats && mass_[k] < trace_share * mass_[1 - k]);
    }
    for (int k = 0; k < 2; ++k) {
      gases_[k] = select(is_absent_[k], gases_[1 - k], gases_[k]);
      guess_.density[k] = select(is_absent_[k], guess_.density[1 - k], guess_.density[k]);
    }
    const Mask can_step = gases_[0].is_stable() && gases_[1].is_stable();
    const Guess next = known_ == Known::energy ? step_to_energy() : step_to_pressure();
    const Mask arrives = searching_ && can_step && is_close(next);
    result_ = select(arrives, next, result_);
    searching_ = searching_ && !arrives;

    stable_guess_ = select(can_step, guess_, stable_guess_);
    Guess retreat = guess_;
    retreat.temperature = 0.5 * (guess_.temperature + stable_guess_.temperature);
    for (int k = 0; k < 2; ++k) {
      retreat.density[k] =
          select(gases_[k].is_stable(), guess_.density[k], 0.5 * (guess_.density[k] + stable_guess_.density[k]));
    }
    guess_ = select(searching_, select(can_step, next, retreat), guess_);
  }

  [[nodiscard]] Mask is_lost() const { return is_wanted_ && xsimd::isnan(result_.pressure); }
  [[nodiscard]] Mask has_dropped(int phase) const { return is_absent_[phase] && mass_[phase] > 0.0; }
  [[nodiscard]] const Pack& temperature() const { return result_.temperature; }
  [[nodiscard]] Pack density() const { return sum(mass_); }
  [[nodiscard]] const Pack& target() const { return target_; }

  [[nodiscard]] const Pack& pressure() const { return result_.pressure; }

  [[nodiscard]] ThermalState<Pack, 2> thermal_state() const {
    const Pack& temperature = result_.temperature;
    ThermalState<Pack, 2> state{.internal_energy = internal_energy(result_),
                                .sound_speed = {},
                                .temperature = temperature,
                                .specific_volume = {},
                                .energy_derivatives = {}};
    Pack compressibility(0.0);
    Pack expansivity(0.0);
    Pack heat_capacity(0.0); // Per unit volume, at constant pressure.
    for (int k = 0; k < 2; ++k) {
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
    for (int k = 0; k < 2; ++k) {
      state.energy_derivatives.by_partial_density[k] =
          gases_[k].at.energy + (result_.pressure - heat_by_volume) * state.specific_volume[k];
    }
    return state;
  }

  [[nodiscard]] SplitState<Pack> split(bool is_one_fluid) const {
    const auto volume = [&](int k) { return 1.0 / result_.density[k]; };
    const auto energy = [&](int k) {
      return mass_[k] * gases_[k].energy(volume(k), result_.temperature - guess_.temperature);
    };
    const PerPhase filled{mass_[0] * volume(0), mass_[1] * volume(1)};
    return {mass_,
            {energy(0), energy(1)},
            select((is_absent_[0] || is_absent_[1]) && Mask(!is_one_fluid), Pack(NAN), filled[0] / sum(filled))};
  }

  [[nodiscard]] MixtureGuesses guesses() const {
    return {result_.temperature,
            {select(is_absent_[0], 0.0, result_.density[0]), select(is_absent_[1], 0.0, result_.density[1])}};
  }

private:
  /// The fitted volumes are linear in the temperature, and must fill the space.
  [[nodiscard]] Guess step_to_pressure() const {
    PerPhase stiffened;
    Pack room(1.0);
    Pack expansion(0.0);
    Mask is_far(false);
    for (int k = 0; k < 2; ++k) {
      const Pack least = least_pressure_share * gases_[k].modulus;
      is_far = is_far || target_ + gases_[k].pi < least;
      stiffened[k] = max(target_ + gases_[k].pi, least);
      const Pack share = mass_[k] / stiffened[k];
      room -= share * gases_[k].at.pressure_by_density;
      expansion += share * gases_[k].b;
    }
    const Pack warming = select(is_far, 0.0, limited(room / expansion));
    Guess next{{}, guess_.temperature + warming, target_};
    for (int k = 0; k < 2; ++k) {
      next.density[k] = stiffened[k] / gases_[k].slope(warming);
    }
    return next;
  }

  [[nodiscard]] Guess step_to_energy() const {
    const Guess balanced = balance(0.0);
    Pack heat_capacity(0.0);
    for (int k = 0; k < 2; ++k) {
      heat_capacity += mass_[k] * gases_[k].at.heat_capacity;
    }
    // Heat also moves volume from one phase to the other.
    const auto softness = [&](int k) {
      return mass_[k] / (balanced.density[k] * balanced.density[k] * gases_[k].at.pressure_by_density);
    };
    const Pack push = balanced.density[0] * gases_[0].b - balanced.density[1] * gases_[1].b;
    const Pack work = gases_[0].energy_by_volume - gases_[1].energy_by_volume;
    heat_capacity += max(work * push * softness(0) * softness(1) / (softness(0) + softness(1)), 0.0);
    return balance(limited((target_ - internal_energy(balanced)) / heat_capacity));
  }

  [[nodiscard]] Pack limited(const Pack& warming) const {
    return max(warming, (least_share - 1.0) * guess_.temperature);
  }

  [[nodiscard]] Pack internal_energy(const Guess& state) const {
    Pack energy(0.0);
    for (int k = 0; k < 2; ++k) {
      energy += mass_[k] * gases_[k].energy(1.0 / state.density[k], state.temperature - guess_.temperature);
    }
    return energy;
  }

  /// The fitted phases at one pressure, after a change of temperature: sum m_k (a_k + b_k dT) / (p + pi_k) = 1.
  [[nodiscard]] Guess balance(const Pack& warming) const {
    const Pack temperature = guess_.temperature + warming;
    const PerPhase slope{gases_[0].slope(warming), gases_[1].slope(warming)};
    const Pack least_pi = min(gases_[0].pi, gases_[1].pi);
    const PerPhase excess{gases_[0].pi - least_pi, gases_[1].pi - least_pi};
    const Pack stiffened = filling_pressure<Pack>({mass_[0] * slope[0], mass_[1] * slope[1]}, excess);
    const auto density = [&](int phase) {
      return max((stiffened + excess[phase]) / slope[phase], least_pressure_share * guess_.density[phase]);
    };
    return {{density(0), density(1)}, temperature, stiffened - least_pi};
  }

  [[nodiscard]] Mask is_close(const Guess& next) const {
    const Pack noise = pressure_round_off * abs(max(gases_.front().modulus, gases_.back().modulus));
    Mask close = abs(next.temperature - guess_.temperature) <= last_relative_step * guess_.temperature;
    for (int k = 0; k < 2; ++k) {
      const Pack change = abs(next.density[k] * gases_[k].volume - 1.0);
      close = close && change <= last_relative_step + min(noise / abs(gases_[k].modulus), 1e-3);
    }
    return close;
  }

  PerPhase mass_;
  Pack target_;
  Guess guess_;
  Guess stable_guess_;
  Guess result_ = no_state<Guess>();
  std::array<LocalGas, 2> gases_ = no_state<std::array<LocalGas, 2>>();
  PerPhase retreats_{0.0, 0.0};
  std::array<Mask, 2> is_absent_;
  Mask searching_;
  Mask is_wanted_;
  Known known_;
};

struct IteratedMixture::Searches : BatchSearch<2, MixtureSearch> {
  using BatchSearch::BatchSearch;

  /// `result(search)` is the record for `results`.
  template <class Target, class Result>
  void solve(Known known, ConstBatch masses, const Target& target, Batch guesses, Batch results,
             const Result& result) {
    lost.clear();
    run(
        masses.size(),
        [&](Index i, const Mask& in_use) {
          return start(known, load<std::array<Pack, 2>>(masses, i), target(i), load<MixtureGuesses>(guesses, i),
                       in_use);
        },
        [&](Index i, const MixtureSearch& search) {
          if (saturation) {
            for_each_lane(known == Known::energy ? search.is_lost() || needs_trace(search) : search.is_lost(),
                          [&](Index lane) {
                            lost.push_back(
                                {i + lane, lanes_of(search.density())[lane], lanes_of(search.target())[lane]});
                          });
          }
          store(guesses, i, search.guesses());
          store(results, i, result(search));
        });
    for (const Lost& each : lost) {
      rescue(known, each, [&](const MixtureSearch& search) {
        const auto put = [&](const auto& record, Batch target_batch) {
          const Batch own = one.view().components(0, width_of<std::remove_cvref_t<decltype(record)>>);
          store(own, 0, record);
          copy_point(own, 0, target_batch.components(0, own.width()), each.point);
        };
        put(search.guesses(), guesses);
        put(result(search), results);
      });
    }
  }

  struct Lost {
    Index point;
    double density;
    double target;
  };

  /// A trace may count as part of the other phase only if that is stable by itself.
  [[nodiscard]] Mask needs_trace(const MixtureSearch& search) const {
    const Mask lacks_liquid = search.has_dropped(saturation->liquid()) && !search.is_lost();
    const Mask lacks_vapour = search.has_dropped(1 - saturation->liquid()) && !search.is_lost();
    if (!any(lacks_liquid || lacks_vapour)) {
      return lacks_liquid;
    }
    const auto temperatures = lanes_of(search.temperature());
    const Pack boiling = make_pack([&](Index lane) { return saturation->rough_pressure(temperatures[lane]); });
    return (lacks_liquid && search.pressure() > boiling) || (lacks_vapour && search.pressure() < boiling);
  }

  /// A phase that is alone needs no guess of its density.
  [[nodiscard]] MixtureSearch start(Known known, const std::array<Pack, 2>& mass, const Pack& target,
                                    const MixtureGuesses& given, const Mask& in_use) const {
    const double temperature = 0.5 * (typical(0).temperature + typical(1).temperature);
    const auto density = [&](int k) {
      return select(mass[1 - k] == 0.0, mass[k], guess_or(given.density[k], typical(k).density));
    };
    return {known,
            mass,
            target,
            {{density(0), density(1)}, guess_or(given.temperature, temperature), 0.0},
            {{typical(0).density, typical(1).density}, temperature, 0.0},
            in_use};
  }

  /// Searches again, with the masses of the equilibrium and from its state.
  [[gnu::noinline]] void rescue(Known known, const Lost& at,
                                const std::function<void(const MixtureSearch&)>& finish) const {
    const auto found = saturation->equilibrium(1.0 / at.density, known,
                                               known == Known::energy ? at.target / at.density : at.target);
    if (!found) {
      return;
    }
    std::array<Pack, 2> mass;
    MixtureGuesses guesses{found->point.temperature, {}};
    for (int k = 0; k < 2; ++k) {
      const bool is_liquid = k == saturation->liquid();
      mass[k] = at.density * (is_liquid ? 1.0 - found->vapour_fraction : found->vapour_fraction);
      guesses.density[k] = 1.0 / found->point.volume[is_liquid ? 0 : 1];
    }
    run(
        1, [&](Index /*first*/, const Mask& in_use) { return start(known, mass, at.target, guesses, in_use); },
        [&](Index /*first*/, const MixtureSearch& search) { finish(search); });
  }

  std::shared_ptr<const Saturation> saturation;
  // Scratch.
  std::vector<Lost> lost;
  Buffer one{1, width_of<ThermalState<Pack, 2>>};
};

IteratedMixture::IteratedMixture(std::span<const Phase> phases) : searches_(std::make_shared<Searches>(phases)) {}

void IteratedMixture::change_phase_by(std::shared_ptr<const Saturation> saturation) const {
  searches_->saturation = std::move(saturation);
}

void IteratedMixture::find_pressures(ConstBatch masses, const double* internal_energies, Batch guesses,
                                     double* pressures) const {
  searches_->solve(
      Known::energy, masses, [&](Index i) { return load(internal_energies + i); }, guesses,
      {pressures, masses.size(), 1, 0}, [](const MixtureSearch& search) { return std::array{search.pressure()}; });
}

void IteratedMixture::find_states(ConstBatch masses, const double* pressures, Batch guesses, Batch states) const {
  searches_->solve(
      Known::pressure, masses, [&](Index i) { return load(pressures + i); }, guesses, states,
      [](const MixtureSearch& search) { return search.thermal_state(); });
}

void IteratedMixture::find_splits(Batch guesses, Batch splits, bool is_one_fluid) const {
  searches_->solve(
      Known::energy, splits, [&](Index i) { return sum(load<SplitState<Pack>>(splits, i).internal_energy); },
      guesses, splits, [&](const MixtureSearch& search) { return search.split(is_one_fluid); });
}

} // namespace diphase
