// Rates of change that the case gives as expressions, integrated by the midpoint rule.
#include <diphase/simd/pack.hpp>
#include <diphase/source.hpp>
#include <diphase/state_formula.hpp>
#include <diphase/text.hpp>

namespace diphase {
namespace {

class Expression final : public Source {
public:
  Expression(const Options& options, const Context& context)
      : rates_(match_components(options.variables(), context.model.variables().conserved, {})) {
    if (rates_.empty()) {
      throw InputError("give the rate of change of at least one of " +
                       quoted_list(context.model.variables().conserved.names(), "or") + ".");
    }
  }

  void apply(Interval interval, ConstBatch positions, Batch conserved) override {
    for (const ComponentFormula& rate : rates_) {
      rate.formula.evaluate(positions, interval.start + interval.duration / 2, values_[0]);
      const Batch target = conserved.components(rate.component, 1);
      transform<Pack, Pack>(
          target, [&](const Pack& value, const Pack& change) { return value + interval.duration * change; }, target,
          values_.view());
    }
  }

private:
  std::vector<ComponentFormula> rates_;
  Buffer values_{batch_size, 1};
};

std::vector<Plugin> plugins() {
  return {declare<Source, Expression>(
      {.name = "expression",
       .summary = "Adds to the conserved variables at rates that vary in space and time.",
       .variable_keys = "Conserved variables, such as density, NAME.partial_density, momentum and total_energy. "
                        "Each is a rate per unit volume and time.",
       .trials = {"options = { density = 'x', total_energy = 5 }"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
