// Two phases, each with its own velocity, pressure and temperature: Sirianni, Re and Abgrall, (1).
//
//   d(alpha_1)/dt                                      + u_I . grad alpha_1     = 0    m_k = alpha_k rho_k,
//   d(m_k)/dt     + div(m_k u_k)                                                = 0    E_k = m_k (e_k + u_k^2 / 2).
//   d(m_k u_k)/dt + div(m_k u_k u_k + alpha_k p_k I)   - p_I grad alpha_k       = 0
//   dE_k/dt       + div((E_k + alpha_k p_k) u_k)       - p_I u_I . grad alpha_k = 0
//
// The classic closure is u_I = u_2 and p_I = p_1. That of the mixture is Orlando's (2.135).
#include "exact.hpp"
#include "thin_layer.hpp"

#include "common/any_eos.hpp"
#include "common/hllc.hpp"
#include "common/pair_closure.hpp"
#include "common/references.hpp"
#include "common/trials.hpp"

namespace diphase {
namespace {

Variables describe_baer_nunziato(const SeparatePhases& phases, int dimension) {
  const Quantity fraction{phases.name(0) + ".volume_fraction"};
  std::vector<Quantity> conserved;
  std::vector<Quantity> primitive;
  std::vector<Quantity> velocities;
  Variables result = phases.describe(dimension);
  for (const std::string& name : {phases.name(0), phases.name(1)}) {
    velocities.push_back({name + ".velocity", "m/s", true});
    conserved.insert(conserved.end(), {{name + ".partial_density", "kg/m³"},
                                       {name + ".momentum", "kg/(m² s)", true},
                                       {name + ".total_energy", "J/m³"}});
    primitive.insert(primitive.end(),
                     {{name + ".density", "kg/m³"}, velocities.back(), {name + ".pressure", "Pa"}});
    result.watched.insert(result.watched.end(), {name + ".density", name + ".pressure"});
    result.plotted.insert(result.plotted.end(), {name + ".density", name + ".velocity", name + ".pressure"});
  }
  conserved.push_back(fraction);
  primitive.push_back(fraction);
  std::vector<Quantity> fields(result.fields.begin(), result.fields.begin() + 3);
  std::ranges::copy(phases.more_fields(velocities), std::back_inserter(fields));
  result.conserved = {dimension, conserved};
  result.primitive = {dimension, primitive};
  result.fields = {dimension, fields};

  const int second = dimension + 2;
  const auto of_both = [&](int component) { return std::vector{component, second + component}; };
  result.totals = {{"mass", of_both(0)}, {"energy", of_both(dimension + 1)}};
  result.boundary_rates[0].components = of_both(0);
  result.boundary_rates[1].components = of_both(dimension + 1);
  result.auxiliary = {dimension, {{"fraction_gradient", "1", true}}};
  for (int axis = 0; axis < dimension; ++axis) {
    result.boundary_rates[2 + axis].components = of_both(1 + axis);
    for (const int variable : {2 * second, 1 + axis, second + 1 + axis, dimension + 1, second + dimension + 1}) {
      result.products.push_back({variable, axis});
    }
  }
  return result;
}

template <int Dim, class Closure>
class BaerNunziato {
  using Direction = Vector<Pack, Dim>;

public:
  static constexpr int dimension = Dim;
  static constexpr int guess_count = Closure::guess_count;

  template <class Real>
  struct Conserved {
    struct OfPhase {
      Real mass;
      Vector<Real, Dim> momentum;
      Real energy;

      [[nodiscard]] Vector<Real, Dim> velocity() const { return (1.0 / mass) * momentum; }
      [[nodiscard]] Real kinetic_energy() const { return 0.5 * dot(momentum, velocity()); }
    };
    std::array<OfPhase, 2> phase;
    Real fraction;
  };

  template <class Real>
  struct Primitive {
    struct OfPhase {
      Real density;
      Vector<Real, Dim> velocity;
      Real pressure;
    };
    std::array<OfPhase, 2> phase;
    Real fraction;

    [[nodiscard]] std::array<Real, 2> masses() const {
      return {fraction * phase[0].density, (1.0 - fraction) * phase[1].density};
    }
    [[nodiscard]] std::array<Real, 2> pressures() const { return {phase[0].pressure, phase[1].pressure}; }
    [[nodiscard]] FlowFields<Real, Dim> mixture() const {
      const auto mass = masses();
      return {sum(mass), (1.0 / sum(mass)) * (mass[0] * phase[0].velocity + mass[1] * phase[1].velocity),
              weighted(pressures(), fraction, 1.0 - fraction)};
    }
  };

  template <class Real>
  using ConservedInput = typename Closure::template Input<Conserved<Real>>;
  template <class Real>
  using PrimitiveInput = typename Closure::template Input<Primitive<Real>>;

  struct Flux {
    Conserved<Pack> conserved;
    Direction fraction; ///< Its divergence is grad alpha_1.
  };

  BaerNunziato(const Options& options, const std::vector<Phase>& phases)
      : phases_(phases, true), closure_(phases), is_classic_(options.text("closure") == "classic") {}

  [[nodiscard]] Variables variables() const {
    Variables result = describe_baer_nunziato(phases_, Dim);
    Closure::describe(result, "pressure + p_inf > 0 in each phase");
    return result;
  }

  void complete_conserved(Batch inputs) const {
    closure_.template complete<Conserved<Pack>>(PhaseTargets::Values::energies, inputs,
                                                [](const auto& state) { return split(state); });
  }

  void complete_primitive(Batch inputs) const {
    closure_.template complete<Primitive<Pack>>(PhaseTargets::Values::pressures, inputs, [](const auto& state) {
      return PhaseTargets{state.masses(), state.pressures(), state.fraction};
    });
  }

  [[nodiscard]] Primitive<Pack> primitive(const ConservedInput<Pack>& state) const {
    const auto part = closure_.pair(state).partial_pressures(split(state));
    const auto of_phase = [&](int k) -> typename Primitive<Pack>::OfPhase {
      const Pack inverse = 1.0 / both_fractions(state.fraction)[k];
      return {inverse * state.phase[k].mass, state.phase[k].velocity(), inverse * part[k]};
    };
    return {{of_phase(0), of_phase(1)}, state.fraction};
  }

  [[nodiscard]] Conserved<Pack> conserved(const PrimitiveInput<Pack>& state) const {
    const auto of_phase = [&](int k) -> typename Conserved<Pack>::OfPhase {
      const Pack mass = state.masses()[k];
      return {mass, mass * state.phase[k].velocity, both_fractions(state.fraction)[k] * energy(state, k)};
    };
    return {{of_phase(0), of_phase(1)}, state.fraction};
  }

  [[nodiscard]] Flux flux(const PrimitiveInput<Pack>& state, const Direction& normal) const {
    const auto of_phase = [&](int k) {
      return with_shear(side(state, k, normal).stream.flux(), state.phase[k].velocity, normal);
    };
    return {{{of_phase(0), of_phase(1)}, 0.0}, state.fraction * normal};
  }

  [[nodiscard]] auto product_coefficients(const Primitive<Pack>& state) const {
    const Direction velocity = is_classic_ ? state.phase[1].velocity : state.mixture().velocity;
    const Pack pressure = is_classic_ ? state.phase[0].pressure : state.mixture().pressure;
    std::array<std::array<Pack, 5>, Dim> coefficients;
    for (int axis = 0; axis < Dim; ++axis) {
      coefficients[axis] = {velocity[axis], -pressure, pressure, -pressure * velocity[axis],
                            pressure * velocity[axis]};
    }
    return coefficients;
  }

  /// The smallest cone around those of both phases.
  [[nodiscard]] WaveCone<Pack, Dim> wave_cone(const PrimitiveInput<Pack>& state) const {
    const Direction slip = state.phase[1].velocity - state.phase[0].velocity;
    const Pack distance = norm(slip);
    const Pack first = sound_speed(state, 0);
    const Pack second = sound_speed(state, 1);
    const Pack spread = max(0.5 * (distance + first + second), max(first, second));
    return {state.phase[0].velocity + select(spread - first < distance, (spread - first) / distance, 1.0) * slip,
            spread};
  }

  [[nodiscard]] auto conditions(const ConservedInput<Pack>& state) const {
    const auto heat = [&](int k) { return closure_.pair(state).heat(k, split(state)); };
    return std::array{min(state.phase[0].mass, state.phase[1].mass) > 0.0,
                      state.fraction > 0.0 && state.fraction < 1.0,
                      Closure::has_states(state, min(heat(0), heat(1)) > 0.0)};
  }

  /// Each cell's auxiliary flux has its own volume fraction, which leaves it the product over its inside.
  [[nodiscard]] std::array<Flux, 2> hllc_flux(const PrimitiveInput<Pack>& left, const PrimitiveInput<Pack>& right,
                                              const Direction& normal, const Spreads<Pack>& /*spreads*/) const {
    const FaceSides sides{
        {{side(left, 0, normal), side(right, 0, normal)}, {side(left, 1, normal), side(right, 1, normal)}}};
    const LayerSolution layer = is_classic_ ? classic_layer(sides) : mixture_layer(sides);
    // An unlimited slope can leave a face without a state. The flux is then NaN, so that the scheme falls back.
    Mask is_real(true);
    for (const auto& phase : sides) {
      for (const PhaseSide& each : phase) {
        is_real = is_real && each.stream.fraction > 0.0 && each.stream.volume > 0.0 && each.sound_speed > 0.0;
      }
    }
    const auto friction_in = [&](int k) {
      const auto of = [&](const PrimitiveInput<Pack>& state, const PhaseSide& side) -> HllcSide<Pack> {
        return {state.phase[k].density, dot(state.phase[k].velocity, normal), state.phase[k].pressure,
                side.sound_speed};
      };
      const auto [stress, work] = shock_friction(HllcFace<Pack>(of(left, sides[k][0]), of(right, sides[k][1])),
                                                 left.phase[k].velocity, right.phase[k].velocity, normal);
      const Pack contact_area = min(sides[k][0].stream.fraction, sides[k][1].stream.fraction);
      return ShockFriction<Pack, Dim>{contact_area * stress, contact_area * work};
    };
    const std::array friction{friction_in(0), friction_in(1)};
    const auto for_cell = [&](bool is_right) -> Flux {
      const auto taken = [&](const Pack& amount) {
        return is_right ? select(layer.speed >= 0.0, amount, 0.0) : select(layer.speed >= 0.0, 0.0, -amount);
      };
      const auto of_phase = [&](int k) {
        const Pack force = k == 0 ? layer.force : -layer.force;
        const auto& [mass, momentum, energy] = layer.flux[k];
        auto flux = with_shear(
            {select(is_real, mass, Pack(NAN)), momentum + taken(force), energy + taken(layer.speed * force)},
            select(mass >= 0.0, left.phase[k].velocity, right.phase[k].velocity), normal);
        flux.momentum += friction[k].stress;
        flux.energy += friction[k].work;
        return flux;
      };
      return {{{of_phase(0), of_phase(1)}, taken(layer.speed * (left.fraction - right.fraction))},
              (is_right ? right : left).fraction * normal};
    };
    return {for_cell(false), for_cell(true)};
  }

  [[nodiscard]] static SplitState<Pack> split(const Conserved<Pack>& state) {
    const auto& [first, second] = state.phase;
    return {{first.mass, second.mass},
            {first.energy - first.kinetic_energy(), second.energy - second.kinetic_energy()},
            state.fraction};
  }

  /// Mass leaves with its phase's velocity, and what it loses of its speed heats the other phase. The phase with
  /// more energy takes what the other leaves, so the total stays and a trace keeps its digits.
  [[nodiscard]] static Conserved<Pack> resplit(const Conserved<Pack>& state, const SplitState<Pack>& split) {
    const auto& [first, second] = state.phase;
    const Pack gain = select(first.mass < second.mass, split.partial_density[0] - first.mass,
                             second.mass - split.partial_density[1]);
    const Direction velocity = select(gain > 0.0, second.velocity(), first.velocity());
    const Pack carried = 0.5 * gain * dot(velocity, velocity);
    const std::array energy{split.internal_energy[0] + first.kinetic_energy() + carried,
                            split.internal_energy[1] + second.kinetic_energy() - carried};
    const Mask by_first = abs(energy[0]) < abs(energy[1]);
    return {{{{split.partial_density[0], first.momentum + gain * velocity,
               select(by_first, energy[0], first.energy - (energy[1] - second.energy))},
              {split.partial_density[1], second.momentum - gain * velocity,
               select(by_first, second.energy - (energy[0] - first.energy), energy[1])}}},
            split.volume_fraction};
  }

  /// The drag works at the velocity of the interface.
  [[nodiscard]] Conserved<Pack> reduce_slip(Conserved<Pack> state, double share) const {
    auto& [first, second] = state.phase;
    const Pack volume = 1.0 / (first.mass + second.mass);
    const Direction push = share * volume * (first.mass * second.momentum - second.mass * first.momentum);
    const Direction interface = is_classic_ ? (1.0 / second.mass) * (second.momentum - Pack(0.5) * push)
                                            : volume * (first.momentum + second.momentum);
    first = {first.mass, first.momentum + push, first.energy + dot(interface, push)};
    second = {second.mass, second.momentum - push, second.energy - dot(interface, push)};
    return state;
  }

  [[nodiscard]] Conserved<Pack> repair(const Conserved<Pack>& before, const Conserved<Pack>& after) const {
    return resplit(after, Closure::with_earlier_trace(split(before), split(after)));
  }

  struct Fields {
    FlowFields<Pack, Dim> flow;
    decltype(SeparatePhases::Fields<Pack, Dim, true>::phases) phases;
    std::array<Pack, 2> pressures;
    std::array<Direction, 2> velocities;
    Pack temperature;
    std::array<Pack, 2> temperatures;
  };

  [[nodiscard]] Fields fields(const PrimitiveInput<Pack>& state) const {
    const SeparatePhases::State<Pack> phases{state.masses(), state.pressures(), state.fraction};
    const auto shared = SeparatePhases::fields<true>(state.mixture(), phases, closure_.heat(state, phases));
    return {shared.flow,        shared.phases,
            shared.pressures,   {state.phase[0].velocity, state.phase[1].velocity},
            shared.temperature, shared.temperatures};
  }

  [[nodiscard]] Fields field_scales(const PrimitiveInput<Pack>& state) const {
    Fields scales = fields(state);
    for (int k = 0; k < 2; ++k) {
      scales.pressures[k] = closure_.pair(state).modulus(k, state.phase[k].pressure);
      scales.velocities[k].components.fill(sound_speed(state, k));
    }
    scales.flow = flow_scales<Dim>(
        scales.flow.density,
        sqrt(weighted(scales.pressures, state.fraction, 1.0 - state.fraction) / scales.flow.density));
    return scales;
  }

  /// A phase without a velocity of its own takes `velocity`.
  [[nodiscard]] WithTemperatures<Primitive<double>> state_from(const GivenFields& given) const {
    const auto [state, heat] = phases_.solve(given);
    Primitive<double> result{{}, state.volume_fraction};
    for (int k = 0; k < 2; ++k) {
      result.phase[k] = {state.partial_density[k] / both_fractions(state.volume_fraction)[k],
                         given_velocity<Dim>(given), state.pressure[k]};
      for (int axis = 0; axis < Dim; ++axis) {
        double& velocity = result.phase[k].velocity[axis];
        velocity = given.find(phases_.name(k) + ".velocity_" + axis_names[axis]).value_or(velocity);
      }
    }
    for (int axis = 0; axis < Dim; ++axis) {
      expect_given(given, std::string("velocity_") + axis_names[axis], result.mixture().velocity[axis], 1e-9);
    }
    return {result, heat.temperature};
  }

  [[nodiscard]] std::array<FluidAcoustics<Pack>, 2> acoustics(const PrimitiveInput<Pack>& state) const {
    const Pack pressure_share = is_classic_ ? Pack(1.0) : state.fraction;
    const Pack velocity_share = is_classic_ ? Pack(0.0) : state.masses()[0] / sum(state.masses());
    const auto modulus = [&](int k) { return closure_.pair(state).modulus(k, state.phase[k].pressure); };
    return {
        {{modulus(0), pressure_share, velocity_share}, {modulus(1), 1.0 - pressure_share, 1.0 - velocity_share}}};
  }

  [[nodiscard]] static AcousticLayout acoustic_layout() {
    const auto starting_at = [](int first) {
      return FlowVariables{{first}, {first + Dim + 1}, first + 1, first + 1, first + Dim + 1};
    };
    return {{starting_at(0), starting_at(Dim + 2)}, 2 * (Dim + 2)};
  }

  [[nodiscard]] BaerNunziatoSolver exact_solver() const { return {phases_.eos(), is_classic_}; }

private:
  /// The total one, per unit of the phase's own volume.
  [[nodiscard]] Pack energy(const PrimitiveInput<Pack>& state, int k) const {
    const auto& [density, velocity, pressure] = state.phase[k];
    return closure_.pair(state).energy(k, density, Pack(1.0), pressure) + 0.5 * density * dot(velocity, velocity);
  }

  [[nodiscard]] Pack sound_speed(const PrimitiveInput<Pack>& state, int k) const {
    return sqrt(closure_.pair(state).modulus(k, state.phase[k].pressure) / state.phase[k].density);
  }

  [[nodiscard]] PhaseSide side(const PrimitiveInput<Pack>& state, int k, const Direction& normal) const {
    const auto& [density, velocity, pressure] = state.phase[k];
    return {{both_fractions(state.fraction)[k], 1.0 / density, dot(velocity, normal), pressure,
             energy(state, k) * (1.0 / density)},
            sound_speed(state, k),
            closure_.pair(state).gas(k).gamma};
  }

  /// The mass carries the part of `velocity` that lies along the face.
  static typename Conserved<Pack>::OfPhase with_shear(const NormalFlux& flux, const Direction& velocity,
                                                      const Direction& normal) {
    return {flux.mass, flux.mass * (velocity - dot(velocity, normal) * normal) + flux.momentum * normal,
            flux.energy};
  }

  SeparatePhases phases_;
  Closure closure_;
  bool is_classic_;
};

template <int Dim>
using ClosedBaerNunziato = BaerNunziato<Dim, ClosedPair>;
template <int Dim>
using IteratedBaerNunziato = BaerNunziato<Dim, IteratedPair>;

} // namespace

template <int Dim, class Closure>
struct Pointwise<ExactSolver, BaerNunziato<Dim, Closure>> : BaerNunziatoSolver {
  explicit Pointwise(const BaerNunziato<Dim, Closure>& physics) : BaerNunziatoSolver(physics.exact_solver()) {}
};

namespace {

std::vector<Plugin> plugins() {
  return {declare_model_for_any_eos<ClosedBaerNunziato, IteratedBaerNunziato, HllcFlux, ExactSolver, PhaseSplit,
                                    PhaseSlip, AcousticSplit, LastResort>(
      {.name = "baer-nunziato",
       .summary = "Two phases, each with its own velocity, pressure and temperature.",
       .reference = references::sirianni,
       .options = {{.name = "closure",
                    .type = Option::Type::text,
                    .default_value = "classic",
                    .choices = {"classic", "mixture"},
                    .help = "The interface has the second phase's velocity and the first's pressure, or those of "
                            "the mixture."}},
       .claims = {.exact_wave_speeds = false},
       .trials = {trials::slipping_phases, trials::slipping_phases + "options.closure = 'mixture'"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
