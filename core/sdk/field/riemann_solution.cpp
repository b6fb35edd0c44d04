#include <diphase/riemann_solution.hpp>
#include <diphase/roots.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace diphase {

RiemannSolution::RiemannSolution(const Model& model, std::array<State, 2> states, int axis,
                                 const std::function<void(Batch)>& relax)
    : RiemannSolution(
          model.require<FlowVariables>(), model.dimension(),
          relax ? std::array{relaxed(model, states[0], relax), relaxed(model, states[1], relax)}
                : std::move(states),
          axis, [&](const State& state) { return model.require<WaveCurves>().through(model, state, relax); }) {}

RiemannSolution::RiemannSolution(const FlowVariables& flow, int dimension, std::array<State, 2> states, int axis,
                                 const std::function<std::unique_ptr<WaveCurve>(const State&)>& curve_through)
    : flow_(&flow), dimension_(dimension), normal_(flow.velocity + axis),
      sides_{{{std::move(states[0]), -1.0}, {std::move(states[1]), 1.0}}} {
  for (Side& side : sides_) {
    side.curve = curve_through(side.state);
  }
  const double star = star_pressure();
  contact_speed_ = std::midpoint(speed_behind(sides_[0], star), speed_behind(sides_[1], star));
  for (Side& side : sides_) {
    side.wave = side.curve->wave(star);
  }
}

double RiemannSolution::speed_behind(const Side& side, double pressure) const {
  return side.state[normal_] + side.direction * side.curve->velocity(pressure);
}

double RiemannSolution::star_pressure() const {
  const auto overlap = [&](double pressure) {
    return speed_behind(sides_[0], pressure) - speed_behind(sides_[1], pressure);
  };
  // Widen a bracket. Downwards it ends where either side reaches its vacuum.
  auto [low, high] = std::minmax({sides_[0].state[flow_->pressure], sides_[1].state[flow_->pressure]});
  const double first_step = 0.01 * (std::abs(low) + std::abs(high)) + std::numeric_limits<double>::min();
  for (double step = first_step; overlap(high) > 0.0 && std::isfinite(high); step *= 2) {
    high += step;
  }
  for (double step = first_step; overlap(low) < 0.0; step *= 2) {
    const double floor = std::max(sides_[0].curve->reachable(low - step), sides_[1].curve->reachable(low - step));
    const bool is_vacuum = floor > low - step;
    low = floor;
    if (is_vacuum) {
      break;
    }
  }
  return find_root(overlap, low, high);
}

RiemannSolution::State RiemannSolution::at(double speed) const {
  const Side& side = sides_[speed <= contact_speed_ ? 0 : 1];
  auto [state, velocity] = side.wave(side.direction * (speed - side.state[normal_]));
  std::copy_n(&side.state[flow_->velocity], dimension_, &state[flow_->velocity]);
  state[normal_] += side.direction * velocity;
  return state;
}

std::vector<double> relaxed(const Model& model, const std::vector<double>& state,
                            const std::function<void(Batch)>& relax) {
  Buffer primitive = as_batch(state);
  Buffer conserved(1, model.width());
  model.to_conserved(primitive, conserved);
  relax(conserved);
  model.to_primitive(conserved, primitive);
  return values_at(primitive, 0);
}

} // namespace diphase
