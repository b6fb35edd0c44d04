// What inlets share, whether they hold a velocity or a mass flux.
#pragma once

#include <diphase/boundary.hpp>
#include <diphase/state_formula.hpp>

namespace diphase {

/// For a state whose pressure the flow supplies. Any pressure shows before the run whether its other fields will
/// do. Throws InputError.
inline void try_any_pressure(StateFormula& state, const Model& model) {
  constexpr double atmosphere = 101325.0;
  if (!state.varies()) {
    Buffer trial(1, model.width());
    state.evaluate(Buffer(1, model.dimension()), 0.0, trial, &atmosphere);
  }
}

/// An inlet holds the velocity and the temperature of its state outside.
class InletHolds {
public:
  explicit InletHolds(const Model& model)
      : model_(model), outer_(batch_size, model.width()), fields_(batch_size, model.variables().fields.width()) {}

  void find(const Boundary& inlet, const BoundaryPoints& points, std::span<Hold> holds) const {
    const auto count = static_cast<Index>(holds.size());
    inlet.outer_state(points, outer_.first(count));
    model_.fields(outer_.first(count), fields_.first(count));
    const std::vector<int> velocity = model_.variables().fields.components_of("velocity");
    const std::vector<int> temperature = model_.variables().fields.components_of("temperature");
    for (Index k = 0; k < count; ++k) {
      holds[k].type = Hold::Type::inlet;
      for (int axis = 0; axis < std::ssize(velocity); ++axis) {
        holds[k].velocity[axis] = fields_[velocity[axis]][k];
      }
      if (!temperature.empty()) {
        holds[k].temperature = fields_[temperature.front()][k];
      }
    }
  }

private:
  const Model& model_;
  mutable Buffer outer_;
  mutable Buffer fields_;
};

} // namespace diphase
