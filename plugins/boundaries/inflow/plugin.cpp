// A given state outside. The scheme's Riemann solver takes from it the waves that enter.
#include "common/flow/fluids.hpp"
#include "common/flow/inlet_holds.hpp"

#include <algorithm>

namespace diphase {
namespace {

/// Whether the case leaves the pressure to the flow inside.
bool has_floating_pressure(const Options& options, const Model& model) {
  const auto gives = [&](std::string_view name) {
    return std::ranges::any_of(options.variables(), [&](const NamedFormula& variable) {
      return variable.name == name || (name == "pressure" && variable.name.ends_with(".pressure"));
    });
  };
  const bool has_pressure =
      !model.variables().primitive.components_of("pressure").empty() || !fluids_of(model).empty();
  return has_pressure && !gives("pressure") && !(gives("density") && gives("temperature"));
}

class Inflow final : public Boundary {
public:
  Inflow(const Options& options, const Context& context)
      : holds_(context.model),
        state_(context.model, options.variables(), options.where(), "inflow state",
               has_floating_pressure(options, context.model) ? std::optional<std::string>("pressure")
                                                             : std::nullopt) {
    if (has_floating_pressure(options, context.model)) {
      const std::vector<int> own = context.model.variables().primitive.components_of("pressure");
      pressure_ = !own.empty() ? own.front() : fluids_of(context.model).front().pressure;
      try_any_pressure(state_, context.model);
    }
  }

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    state_.evaluate(points.positions, points.time, outer, pressure_ ? points.inner[*pressure_] : nullptr);
  }

  void find_holds(const BoundaryPoints& points, std::span<Hold> holds) const override {
    holds_.find(*this, points, holds);
  }

private:
  InletHolds holds_;
  mutable StateFormula state_;
  std::optional<int> pressure_; ///< The primitive component that floats: that of the first fluid.
};

std::vector<Plugin> plugins() {
  return {declare<Boundary, Inflow>(
      {.name = "inflow",
       .summary = "A given state outside. Without a pressure, it holds the velocity and lets the pressure follow.",
       .variable_keys = "The fields of the state, as in [[initial]].",
       .trials = {"options = { density = 2, pressure = 3 }", "options = { density = '1 + x', velocity_x = 1 }"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
