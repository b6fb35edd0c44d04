// Two barotropic phases at one velocity, whose volume fraction has inertia: Orlando's thesis, (2.175), with m =
// -1/2, n = 1/2 and nu = C rho^(4/3). The area of interface in a unit volume is Sigma_0 + Sigma.
//
//   d(m_k)/dt     + div(m_k u)         = 0       m_k = alpha_k rho_k,
//   d(rho u)/dt   + div(rho u u + P I) = 0       P = alpha_1 p_1 + alpha_2 p_2 - xi Sigma^2 / 6,
//   d(Sigma_0)/dt + div(Sigma_0 u)     = 0
//   d(alpha_1)/dt + u . grad alpha_1   = sqrt(xi / nu) Sigma
//   d(Sigma)/dt   + div(Sigma u)       = 2/3 Sigma div u + (p_1 - p_2) / sqrt(xi nu) - epsilon Sigma / nu
//
// The last is kept as a conservation law for rho^(2/3) Sigma. From P, the speed of sound has
// rho c^2 = sum alpha_k rho_k c_k^2 - xi Sigma^2 / 9. The thesis's (2.209) is no squared speed.
#include "pulsation.hpp"

#include "common/flow_fields.hpp"
#include "common/hllc.hpp"
#include "common/references.hpp"

#include <diphase/capabilities/barotropic.hpp>
#include <diphase/capabilities/own_source.hpp>
#include <diphase/pointwise/model.hpp>

namespace diphase {
namespace {

template <int Dim>
class InterfaceArea {
  using Direction = Vector<Pack, Dim>;

public:
  static constexpr int dimension = Dim;

  template <class Real>
  struct Conserved {
    std::array<Real, 2> mass;
    Vector<Real, Dim> momentum;
    Real fraction;
    Real reference_area;
    Real pulsation; ///< rho^(2/3) Sigma

    [[nodiscard]] std::array<Real, 2> densities() const { return {mass[0] / fraction, mass[1] / (1.0 - fraction)}; }
  };
  template <class Real>
  struct Primitive {
    std::array<Real, 2> density;
    Vector<Real, Dim> velocity;
    Real fraction;
    Real reference_area;
    Real area_change; ///< Sigma

    [[nodiscard]] std::array<Real, 2> masses() const {
      return {fraction * density[0], (1.0 - fraction) * density[1]};
    }
  };
  struct Flux {
    Conserved<Pack> conserved;
    Pack volume; ///< Its divergence is div u.
  };

  template <class State>
  struct WithPressures : State {
    PhasePressures<Pack> phases;
  };
  template <class Real>
  using ConservedInput = WithPressures<Conserved<Real>>;
  template <class Real>
  using PrimitiveInput = WithPressures<Primitive<Real>>;
  using State = PrimitiveInput<Pack>;

  InterfaceArea(const Options& options, const std::vector<Phase>& phases)
      : phases_(phases), constants_{options.real("inertia"), options.real("xi"), options.real("damping")} {}

  [[nodiscard]] Variables variables() const {
    const auto of_phase = [&](int k, const char* field, const char* unit = "") {
      return Quantity{phases_.name(k) + field, unit};
    };
    const std::vector<Quantity> shared{of_phase(0, ".volume_fraction"), {"reference_area", "1/m"}};
    const Quantity area_change{"area_change", "1/m"};
    FlowQuantities quantities{{of_phase(0, ".partial_density", "kg/m³"), of_phase(1, ".partial_density", "kg/m³")},
                              {}};
    quantities.more_conserved = {shared[0], shared[1], {"pulsation", "kg^(2/3)/m³"}};
    for (int k = 0; k < 2; ++k) {
      quantities.more_fields.insert(quantities.more_fields.end(),
                                    {of_phase(k, ".volume_fraction"), of_phase(k, ".mass_fraction"),
                                     of_phase(k, ".density", "kg/m³"), of_phase(k, ".pressure", "Pa")});
    }
    quantities.more_fields.insert(quantities.more_fields.end(), {shared[1], area_change});
    Variables result = describe_flow(Dim, quantities);
    result.primitive = {Dim,
                        {of_phase(0, ".density", "kg/m³"),
                         of_phase(1, ".density", "kg/m³"),
                         {"velocity", "m/s", true},
                         shared[0],
                         shared[1],
                         area_change}};
    const auto is_energy = [](const Total& total) { return total.components.empty(); };
    std::erase_if(result.totals, is_energy);
    std::erase_if(result.boundary_rates, is_energy);
    result.conditions = {"partial densities > 0", "0 < volume fraction < 1", "xi area_change^2 < 9 rho c_frozen^2"};
    result.plotted = {"density",       "velocity", "pressure", shared[0].name, phases_.name(0) + ".pressure",
                      area_change.name};
    result.auxiliary = {Dim, {{"volume", "1"}}};
    result.products = {{.variable = places.fraction, .auxiliary = 0}};
    return result;
  }

  void complete_conserved(Batch inputs) const {
    const Batch found = inputs.components(width_of<Conserved<Pack>>, width_of<PhasePressures<Pack>>);
    transform<Conserved<Pack>>(found, [](const auto& state) { return state.densities(); }, inputs);
    phases_.evaluate(found, found);
  }

  void complete_primitive(Batch inputs) const {
    phases_.evaluate(inputs, inputs.components(width_of<Primitive<Pack>>, width_of<PhasePressures<Pack>>));
  }

  [[nodiscard]] static Primitive<Pack> primitive(const Conserved<Pack>& state) {
    return {state.densities(), (1.0 / sum(state.mass)) * state.momentum, state.fraction, state.reference_area,
            state.pulsation / two_thirds_power(sum(state.mass))};
  }

  [[nodiscard]] static Conserved<Pack> conserved(const Primitive<Pack>& state) {
    const Pack density = sum(state.masses());
    return {state.masses(), density * state.velocity, state.fraction, state.reference_area,
            two_thirds_power(density) * state.area_change};
  }

  [[nodiscard]] Flux flux(const State& state, const Direction& normal) const {
    return carried(state, dot(state.velocity, normal), total_pressure(state), normal);
  }

  [[nodiscard]] static std::array<Pack, 1> product_coefficients(const Primitive<Pack>& state) {
    return {-state.fraction};
  }

  [[nodiscard]] WaveCone<Pack, Dim> wave_cone(const State& state) const {
    return {state.velocity, sqrt(modulus(state) / sum(state.masses()))};
  }

  [[nodiscard]] auto conditions(const ConservedInput<Pack>& state) const {
    return std::array{min(state.mass[0], state.mass[1]) > 0.0, state.fraction > 0.0 && state.fraction < 1.0,
                      modulus({primitive(state), state.phases}) > 0.0};
  }

  [[nodiscard]] Flux hllc_flux(const State& left, const State& right, const Direction& normal,
                               const Spreads<Pack>& sound) const {
    const auto side = [&](const State& state, const Pack& sound_speed) {
      struct Side {
        std::array<Pack, 2> mass;
        Direction velocity;
        Pack pressure;
        Pack fraction;
      };
      return two_phase_side(Side{state.masses(), state.velocity, total_pressure(state), state.fraction}, normal,
                            sound_speed);
    };
    const HllcFace<Pack> face(side(left, sound.left), side(right, sound.right));
    Flux flux =
        carried(select<Primitive<Pack>>(face.from_left, left, right), face.speed(), face.pressure(), normal);
    flux.conserved.momentum += shock_friction(face, left.velocity, right.velocity, normal).stress;
    return flux;
  }

  struct Fields {
    struct OfPhase {
      Pack volume_fraction;
      Pack mass_fraction;
      Pack density;
      Pack pressure;
    };
    FlowFields<Pack, Dim> flow;
    std::array<OfPhase, 2> phases;
    Pack reference_area;
    Pack area_change;
  };

  /// `pressure` is that of the phases, without the interface's part.
  [[nodiscard]] static Fields fields(const State& state) {
    const auto mass = state.masses();
    const auto of_phase = [&](int k, const Pack& fraction) -> typename Fields::OfPhase {
      return {fraction, mass[k] / sum(mass), state.density[k], state.phases.pressure[k]};
    };
    return {{sum(mass), state.velocity, mean(state.phases.pressure, state)},
            {of_phase(0, state.fraction), of_phase(1, 1.0 - state.fraction)},
            state.reference_area,
            state.area_change};
  }

  [[nodiscard]] Fields field_scales(const State& state) const {
    Fields scales = fields(state);
    scales.flow = flow_scales<Dim>(scales.flow.density, wave_cone(state).spread);
    scales.phases[0].pressure = state.phases.modulus[0];
    scales.phases[1].pressure = state.phases.modulus[1];
    scales.area_change = sqrt(scales.flow.pressure / constants_.xi);
    return scales;
  }

  [[nodiscard]] Primitive<double> state_from(const GivenFields& given) const {
    const auto [density, fraction] = phases_.solve(given);
    return {density, given_velocity<Dim>(given), fraction, given.find("reference_area").value_or(0.0),
            given.find("area_change").value_or(0.0)};
  }

  [[nodiscard]] std::unique_ptr<Source> make_source() const { return make_pulsation(phases_, constants_, places); }

private:
  static constexpr PulsationPlaces places{2 + Dim, 4 + Dim};

  [[nodiscard]] static Pack mean(const std::array<Pack, 2>& values, const State& state) {
    return weighted(values, state.fraction, 1.0 - state.fraction);
  }
  [[nodiscard]] Pack total_pressure(const State& state) const {
    return mean(state.phases.pressure, state) - constants_.xi / 6.0 * state.area_change * state.area_change;
  }
  /// rho c^2
  [[nodiscard]] Pack modulus(const State& state) const {
    return mean(state.phases.modulus, state) - constants_.xi / 9.0 * state.area_change * state.area_change;
  }

  /// The flux of a state that crosses a face at `speed`.
  [[nodiscard]] static Flux carried(const Primitive<Pack>& state, const Pack& speed, const Pack& pressure,
                                    const Direction& normal) {
    const Conserved<Pack> amounts = conserved(state);
    return {{{speed * amounts.mass[0], speed * amounts.mass[1]},
             momentum_flux(amounts.momentum, speed, pressure, normal),
             speed * amounts.fraction,
             speed * amounts.reference_area,
             speed * amounts.pulsation},
            speed};
  }

  BarotropicPair phases_;
  PulsationConstants constants_;
};

} // namespace

template <int Dim>
struct Pointwise<OwnSource, InterfaceArea<Dim>> : OwnSource {
  explicit Pointwise(InterfaceArea<Dim> given) : physics(std::move(given)) {}

  [[nodiscard]] std::unique_ptr<Source> make_source(const Source::Context& /*context*/) const override {
    return physics.make_source();
  }

  InterfaceArea<Dim> physics;
};

namespace {

std::vector<Plugin> plugins() {
  return {declare_model<InterfaceArea, HllcFlux, OwnSource>(
      {.name = "interface-area",
       .summary = "Two barotropic phases at one velocity, whose interface pulsates as that of bubbles does.",
       .reference = references::orlando,
       .options = {{.name = "inertia",
                    .range = Range::above(0),
                    .unit = "m^3/kg^(1/3)",
                    .help = "C, in the inertia nu = C rho^(4/3) of the volume fraction."},
                   {.name = "xi",
                    .default_value = 1.0,
                    .range = Range::above(0),
                    .unit = "N",
                    .help = "It sets only the scale of area_change, whose energy is xi area_change^2 / 2."},
                   {.name = "damping",
                    .default_value = 0.0,
                    .range = Range::at_least(0),
                    .unit = "Pa s",
                    .help = "epsilon, the difference of the pressures that a unit rate of the fraction takes."}},
       .needs = {{Kind::eos, Barotropic::name}},
       .splitting = "strang",
       .trials = {R"(
         options = { inertia = 1e-6, xi = 2 }
         phases = [{ name = "gas", eos = { type = "polytropic", b = 8e4, gamma = 1.4 } },
                   { name = "liquid", eos = { type = "tait", density = 1000, sound_speed = 1500 } }]
         states = [{ pressure = 1e7, gas.volume_fraction = 0.01, reference_area = 30, area_change = 2e4 },
                   { gas.pressure = 1e5, liquid.pressure = 3e5, gas.volume_fraction = 0.7, reference_area = 500, area_change = -300 }])"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
