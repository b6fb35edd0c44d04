// A porous wall. Outside lies the state inside, with part of its normal velocity turned round.
#include <diphase/boundary.hpp>
#include <diphase/capabilities/flow_variables.hpp>

namespace {

using namespace diphase;

class MyBoundary final : public Boundary {
public:
  MyBoundary(const Options& options, const Context& context)
      : flow_(context.model.require<FlowVariables>()), openness_(options.real("openness")) {}

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    copy(points.state, outer);
    const Batch velocities = outer.components(flow_.velocity, points.normals.width());
    for (Index point = 0; point < outer.size(); ++point) {
      const Point normal = get_point(points.normals, point);
      const Point velocity = get_point(velocities, point);
      set_point(velocities, point, velocity - 2.0 * (1.0 - openness_) * dot(velocity, normal) * normal);
    }
  }

private:
  const FlowVariables& flow_;
  double openness_;
};

std::vector<Plugin> plugins() {
  return {declare<Boundary, MyBoundary>(
      {.name = "frozen-boundary",
       .summary = "A wall that lets part of the flow through.",
       .options =
           {{.name = "openness", .default_value = 0.5, .range = {0.0, 1.0}, .help = "0 is a wall, and 1 is open."}},
       .needs = {{Kind::model, FlowVariables::name}}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
