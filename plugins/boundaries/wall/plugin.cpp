// Walls, as the mirror image of the flow inside.
#include <diphase/boundary.hpp>
#include <diphase/capabilities/diffusivity.hpp>
#include <diphase/simd/pack.hpp>

#include "common/flow/fluids.hpp"
#include "common/options/vector_option.hpp"

namespace diphase {
namespace {

/// Adds `factor` times the normal part of `source` to `target`.
void add_normal_part(double factor, ConstBatch source, ConstBatch normals, Batch target) {
  with_dimension(target.width(), [&](auto dimension) {
    using Direction = Vector<Pack, dimension()>;
    transform<Direction, Direction, Direction>(
        target,
        [&](const auto& vector, const auto& normal, const auto& sum) {
          return sum + factor * dot(vector, normal) * normal;
        },
        source, normals, target);
  });
}

class Wall : public Boundary {
public:
  Wall(const Options& /*options*/, const Context& context) : primitive_(context.model.variables().primitive) {}

  [[nodiscard]] bool is_wall() const final { return true; }
  [[nodiscard]] bool only_echoes() const override { return true; }

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    copy(points.state, outer);
    for (const auto& quantity : primitive_) {
      if (quantity.is_vector) {
        const Batch vectors = outer.components(quantity.first, quantity.width);
        add_normal_part(-2.0, vectors, points.normals, vectors);
      }
    }
  }

  void find_holds(const BoundaryPoints& /*points*/, std::span<Hold> holds) const override {
    std::ranges::fill(holds, Hold{Hold::Type::slip_wall});
  }

private:
  const Layout& primitive_;
};

/// The mirror image in the wall's own frame.
class MovingWall final : public Wall {
public:
  MovingWall(const Options& options, const Context& context)
      : Wall(options, context), fluids_(fluids_of(context.model)),
        velocity_(options, "velocity", context.model.dimension()) {}

  [[nodiscard]] bool only_echoes() const override { return false; }

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    Wall::outer_state(points, outer);
    for_each_batch(outer.size(), [&](Index first, Index count) {
      const ConstBatch velocity = velocity_.evaluate(points.positions.slice(first, count), points.time);
      for (const FlowVariables& fluid : fluids_) {
        add_normal_part(2.0, velocity, points.normals.slice(first, count),
                        outer.slice(first, count).components(fluid.velocity, velocity.width()));
      }
    });
  }

  void find_holds(const BoundaryPoints& points, std::span<Hold> holds) const override {
    const ConstBatch velocity = velocity_.evaluate(points.positions, points.time);
    for (Index k = 0; k < velocity.size(); ++k) {
      holds[k] = {Hold::Type::slip_wall, get_point(velocity, k)};
    }
  }

private:
  std::vector<FlowVariables> fluids_;
  mutable VectorOption velocity_;
};

/// Only diffusion feels the difference from a slip wall.
class NoSlipWall final : public Wall {
public:
  NoSlipWall(const Options& options, const Context& context) : Wall(options, context), options_(options) {
    if (options.has("velocity")) {
      velocity_.emplace(options, "velocity", context.model.dimension());
    }
  }

  void find_holds(const BoundaryPoints& points, std::span<Hold> holds) const override {
    std::ranges::fill(holds, Hold{Hold::Type::no_slip_wall});
    if (velocity_) {
      const ConstBatch velocity = velocity_->evaluate(points.positions, points.time);
      for (Index k = 0; k < velocity.size(); ++k) {
        const Point normal = get_point(points.normals, k);
        holds[k].velocity = get_point(velocity, k) - dot(get_point(velocity, k), normal) * normal;
      }
    }
    if (options_.has("temperature")) {
      std::array<double, batch_size> temperatures{};
      options_.formula("temperature").evaluate(points.positions, points.time, temperatures.data());
      for (std::size_t k = 0; k < holds.size(); ++k) {
        holds[k].temperature = temperatures[k];
      }
    }
  }

private:
  Options options_;
  mutable std::optional<VectorOption> velocity_;
};

std::vector<Plugin> plugins() {
  return {
      declare<Boundary, Wall>(
          {.name = "wall", .summary = "A slip wall, or a plane of symmetry.", .claims = {.conservative = true}}),
      declare<Boundary, NoSlipWall>(
          {.name = "no-slip",
           .summary = "A wall to which a viscous fluid sticks. Without the source 'diffusion' it is a slip wall.",
           .options = {{.name = "velocity",
                        .type = Option::Type::formulas,
                        .optional = true,
                        .unit = "m/s",
                        .help = "The wall slides with the part of it that lies along the wall."},
                       {.name = "temperature",
                        .type = Option::Type::formula,
                        .optional = true,
                        .range = Range::above(0),
                        .unit = "K",
                        .help = "Without it, the wall is adiabatic."}},
           .wants = {{Diffusivity::name, "without the source 'diffusion', a 'no-slip' wall slips and is adiabatic. "
                                         "Add that source, or write 'wall'."}},
           .claims = {.conservative = true}}),
      declare<Boundary, MovingWall>(
          {.name = "moving-wall",
           .summary = "A piston. The mesh stays put, so fluid crosses it at the wall's normal speed.",
           .options = {{.name = "velocity",
                        .type = Option::Type::formulas,
                        .unit = "m/s",
                        .help = "The wall's velocity."}},
           .needs = {need_of_fluids()},
           .trials = {"options.velocity = [0.2, -0.1]\ndimensions = [2]"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
