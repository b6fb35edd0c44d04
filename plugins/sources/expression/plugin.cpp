// Rates of change that the case gives as expressions, integrated by the midpoint rule.
#include <diphase/field_formula.hpp>
#include <diphase/simd/pack.hpp>
#include <diphase/source.hpp>
#include <diphase/state_formula.hpp>
#include <diphase/text.hpp>

namespace diphase {
namespace {

class Expression final : public Source {
public:
  Expression(const Options& options, const Context& context) : model_(context.model) {
    const Variables& variables = model_.variables();
    for (const auto& [component, formula, where] : match_components(options.variables(), variables.conserved, {})) {
      rates_.push_back({component, FieldFormula(formula, variables.fields, where)});
      reads_fields_ = reads_fields_ || rates_.back().formula.reads_fields();
    }
    if (rates_.empty()) {
      throw InputError("give the rate of change of at least one of " +
                       quoted_list(variables.conserved.names(), "or") + ".");
    }
  }

  void apply(Interval interval, ConstBatch positions, Batch conserved) override {
    if (reads_fields_) {
      const Batch midway = midway_.first(conserved.size());
      copy(conserved, midway);
      find_fields(midway);
      add_rates(interval.start, interval.duration / 2, positions, midway);
      find_fields(midway);
    }
    add_rates(interval.start + interval.duration / 2, interval.duration, positions, conserved);
  }

private:
  struct Rate {
    int component;
    FieldFormula formula;
  };

  void find_fields(ConstBatch conserved) {
    model_.to_primitive(conserved, primitive_.first(conserved.size()));
    model_.fields(primitive_.first(conserved.size()), fields_.first(conserved.size()));
  }

  void add_rates(double time, double duration, ConstBatch positions, Batch conserved) {
    for (const Rate& rate : rates_) {
      rate.formula.evaluate(positions, time, fields_, values_[0]);
      const Batch target = conserved.components(rate.component, 1);
      transform<Pack, Pack>(
          target, [&](const Pack& value, const Pack& change) { return value + duration * change; }, target,
          values_.view());
    }
  }

  const Model& model_;
  std::vector<Rate> rates_;
  bool reads_fields_ = false;
  Buffer values_{batch_size, 1};
  Buffer midway_{batch_size, model_.width()};
  Buffer primitive_{batch_size, model_.width()};
  Buffer fields_{batch_size, model_.variables().fields.width()};
};

std::vector<Plugin> plugins() {
  return {declare<Source, Expression>(
      {.name = "expression",
       .summary = "Adds to the conserved variables at rates that depend on the place, the time and the fields.",
       .variable_keys = "Conserved variables, such as density, NAME.partial_density, momentum and total_energy. "
                        "Each is a rate per unit volume and time.",
       .trials = {"options = { density = 'x', total_energy = '5 * pressure' }"},
       .reads_fields = true})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
