// An outlet at a given pressure.

#include <diphase/boundary.hpp>
#include <diphase/capabilities/constant_density.hpp>
#include <diphase/capabilities/isothermal_stiffness.hpp>
#include <diphase/pointwise/flow_packs.hpp>

namespace diphase {
namespace {

class PressureOutlet final : public Boundary {
public:
  PressureOutlet(const Options& options, const Context& context)
      : model_(context.model), flow_(model_.require<FlowVariables>()),
        stiffness_(model_.find<IsothermalStiffness>()), pressure_(options.formula("pressure")),
        cones_(batch_size, model_.dimension() + 1) {
    if (pressure_.is_number() && pressure_.number() <= 0.0 && !model_.offers(ConstantDensity::name)) {
      options.reject("pressure", "'pressure' must be above 0, since it is the absolute one.");
    }
  }

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    copy(points.inner, outer);
    double* pressure = outer[flow_.pressure];
    pressure_.evaluate(points.positions, points.time, pressure);
    for_each_batch(outer.size(), [&](Index first, Index count) {
      model_.wave_cones(points.inner.slice(first, count), cones_.first(count));
      for (Index i = first; i < first + count; i += lanes) {
        // No wave enters against a supersonic stream.
        const Pack sound_speed = load(cones_[model_.dimension()] + i - first);
        const Mask is_supersonic = normal_velocity(flow_, points.inner, points.normals, i) >= sound_speed;
        store(pressure + i, select(is_supersonic, load(points.inner[flow_.pressure] + i), load(pressure + i)));
      }
    });
    // With its masses unchanged, a mixture of one temperature would be as many times colder as its pressure is
    // lower.
    for (int k = 0; k < 2 && stiffness_ != nullptr; ++k) {
      for (Index i = 0; i < outer.size(); ++i) {
        outer[k][i] *=
            (pressure[i] + stiffness_->p_inf[k]) / (points.inner[flow_.pressure][i] + stiffness_->p_inf[k]);
      }
    }
  }

  void find_holds(const BoundaryPoints& points, std::span<Hold> holds) const override {
    std::array<double, batch_size> pressures{};
    pressure_.evaluate(points.positions, points.time, pressures.data());
    for (std::size_t k = 0; k < holds.size(); ++k) {
      holds[k] = {.type = Hold::Type::outlet, .pressure = pressures[k]};
    }
  }

private:
  const Model& model_;
  const FlowVariables& flow_;
  const IsothermalStiffness* stiffness_;
  Formula pressure_;
  mutable Buffer cones_;
};

std::vector<Plugin> plugins() {
  return {declare<Boundary, PressureOutlet>(
      {.name = "pressure-outlet",
       .summary = "Holds the static pressure wherever the flow leaves below the speed of sound.",
       .options = {{.name = "pressure",
                    .type = Option::Type::formula,
                    .unit = "Pa",
                    .help = "The pressure outside. It is above 0, unless the density is constant."}},
       .needs = {{Kind::model, FlowVariables::name}},
       .trials = {"options.pressure = 0.5"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
