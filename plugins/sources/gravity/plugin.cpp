// A force in proportion to mass: d(rho u)/dt = rho g, which leaves the internal energy as it is.
#include "hydrostatics.hpp"

#include "common/flow/fluids.hpp"
#include "common/options/trials.hpp"

#include <diphase/capabilities/body_force.hpp>
#include <diphase/pointwise/flow_packs.hpp>

namespace diphase {
namespace {

class GivenAcceleration final : public BodyForce {
public:
  GivenAcceleration(const Options& options, int dimension) : values(options, "acceleration", dimension) {}

  [[nodiscard]] bool varies_in_time() const override { return values.varies_in_time(); }

  void add_acceleration(ConstBatch positions, double time, Batch accelerations) const override {
    for_each_batch(positions.size(), [&](Index first, Index count) {
      const ConstBatch own = values.evaluate(positions.slice(first, count), time);
      for (int axis = 0; axis < own.width(); ++axis) {
        double* sums = accelerations[axis] + first;
        std::transform(sums, sums + count, own[axis], sums, std::plus{});
      }
    });
  }

  mutable VectorOption values;
};

class Gravity final : public Source {
public:
  Gravity(const Options& options, const Context& context)
      : fluids_(fluids_of(context.model)),
        acceleration_(std::make_shared<GivenAcceleration>(options, context.mesh.dimension())),
        equilibrium_(find_hydrostatic_state(context, acceleration_->values)) {
    offer<BodyForce>(acceleration_);
  }

  [[nodiscard]] PointFunction equilibrium() const override { return equilibrium_; }

  void apply(Interval interval, ConstBatch positions, Batch conserved) override {
    const ConstBatch acceleration =
        acceleration_->values.evaluate(positions, interval.start + interval.duration / 2);
    for (const FlowVariables& fluid : fluids_) {
      accelerate(fluid, interval.duration, acceleration, conserved);
    }
  }

private:
  static void accelerate(const FlowVariables& flow, double duration, ConstBatch acceleration, Batch conserved) {
    for (Index i = 0; i < conserved.size(); i += lanes) {
      const Pack density = total_mass(flow, conserved, i);
      Pack work(0.0);
      for (int axis = 0; axis < acceleration.width(); ++axis) {
        const Pack kick = duration * load(acceleration[axis] + i);
        const Pack momentum = load(conserved[flow.momentum + axis] + i);
        store(conserved[flow.momentum + axis] + i, momentum + density * kick);
        work += kick * (momentum + 0.5 * density * kick);
      }
      for (std::size_t k = 0; k < flow.energies.size(); ++k) {
        double* energy = conserved[flow.energies[k]] + i;
        const bool is_shared = flow.energies.size() > 1;
        store(energy, load(energy) + (is_shared ? work * load(conserved[flow.masses[k]] + i) / density : work));
      }
    }
  }

  std::vector<FlowVariables> fluids_;
  std::shared_ptr<GivenAcceleration> acceleration_;
  PointFunction equilibrium_;
};

std::vector<Plugin> plugins() {
  return {declare<Source, Gravity>(
      {.name = "gravity",
       .summary =
           "A given acceleration. A single fluid whose first [[initial]] entry is hydrostatic stays at rest.",
       .options = {{.name = "acceleration",
                    .type = Option::Type::formulas,
                    .unit = "m/s^2",
                    .help = "Such as [0, -9.81]."}},
       .offers = {BodyForce::name},
       .needs = {need_of_fluids()},
       .claims = {.invariants = {"density", "pressure"}},
       .trials = {"options.acceleration = [1, -9.81]\ndimensions = [2]",
                  trials::unequal_phases + "options.acceleration = [-9.81]\ndimensions = [1]",
                  trials::slipping_phases + "model = 'baer-nunziato'\noptions.acceleration = [1, -9.81]"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
