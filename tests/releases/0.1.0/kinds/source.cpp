// Linear drag, d(rho u)/dt = -k rho u, solved exactly. The total energy stays, so the work turns into heat.
#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/source.hpp>

#include <cmath>

namespace {

using namespace diphase;

class MySource final : public Source {
public:
  MySource(const Options& options, const Context& context)
      : flow_(context.model.require<FlowVariables>()), dimension_(context.model.dimension()),
        rate_(options.real("rate")) {}

  void apply(Interval interval, ConstBatch /*positions*/, Batch conserved) override {
    const double decay = std::exp(-rate_ * interval.duration);
    for (int axis = 0; axis < dimension_; ++axis) {
      for (Index point = 0; point < conserved.size(); ++point) {
        conserved[flow_.momentum + axis][point] *= decay;
      }
    }
  }

private:
  const FlowVariables& flow_;
  int dimension_;
  double rate_;
};

std::vector<Plugin> plugins() {
  return {declare<Source, MySource>(
      {.name = "frozen-source",
       .summary = "A drag in proportion to the momentum.",
       .options = {{.name = "rate", .range = Range::at_least(0), .unit = "1/s", .help = "The k of the drag."}},
       .needs = {{Kind::model, FlowVariables::name}},
       .claims = {.conservative = true, .invariants = {"density"}},
       .trials = {"options.rate = 500"}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
