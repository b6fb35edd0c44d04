#include "source_set.hpp"

#include "sdk/base/log.hpp"

namespace diphase {

void Ledger::add_outflow(std::span<const double> amounts, double factor) {
  const std::vector<Total>& totals = model.variables().totals;
  for (std::size_t first = 0; first < amounts.size(); first += model.width()) {
    for (std::size_t k = 0; k < totals.size(); ++k) {
      for (const int component : totals[k].components) {
        gains[k] -= factor * amounts[first + component];
      }
    }
  }
  for (std::size_t k = 0; k < std::min(outflow.size(), amounts.size()); ++k) {
    outflow[k] += factor * amounts[k];
  }
}

void Ledger::add_integrals(ConstBatch states, const double* volumes, double factor) {
  for (std::size_t k = 0; k < gains.size(); ++k) {
    long double integral = 0.0;
    for (const int component : model.variables().totals[k].components) {
      for (Index point = 0; point < states.size(); ++point) {
        integral += static_cast<long double>(volumes[point]) * states[component][point];
      }
    }
    gains[k] += factor * integral;
  }
}

SourceSet::SourceSet(std::vector<Entry> sources, const Model& model, Scheme& scheme, FieldRegistry& registry,
                     bool may_balance)
    : model_(model), resting_(batch_size, model.width()), checks_task_(registry.profile().task("checks")) {
  for (Entry& entry : sources) {
    if (scheme.includes(*entry.source)) {
      continue;
    }
    if (const auto* coupling = entry.source->find<Coupling>()) {
      try {
        coupled_.push_back({entry.source, coupling->discretise(scheme), entry.task});
      } catch (const InputError& error) {
        throw error.has_location() ? error : InputError(entry.where, error.what());
      }
      continue;
    }
    if (const PointFunction equilibrium = entry.source->equilibrium(); equilibrium && may_balance && !balance_) {
      write_log(LogLevel::debug, "The first [[initial]] entry is an equilibrium, and is kept as one.");
      balance_ = std::make_unique<Balance>(model, scheme, registry, equilibrium);
    }
    pointwise_.push_back(std::move(entry));
  }
  if (!std::ranges::all_of(pointwise_, [](const Entry& entry) { return entry.source->is_relaxation(); })) {
    const Unknowns unknowns = scheme.unknowns();
    places_ = Buffer(unknowns.conserved.size(), model.dimension() + 1);
    for (Index point = 0; point < places_.size(); ++point) {
      set_point(places_.view().components(0, model.dimension()), point, unknowns.position(point));
      places_[model.dimension()][point] = unknowns.volume(point);
    }
  }
}

void SourceSet::balance(std::size_t number, const StageEnd& stage, Interval step, Batch conserved,
                        Ledger& ledger) const {
  ledger.add_integrals(conserved, volumes(), -stage.persistence);
  balance_->remove_drift(number, step.duration, conserved);
  ledger.add_integrals(conserved, volumes(), stage.persistence);
}

void SourceSet::apply(Interval interval, const Unknowns& unknowns, double persistence, Ledger& ledger) {
  for (const Coupled& coupled : coupled_) {
    const auto timing = coupled.task.start();
    ledger.add_outflow(coupled.step->advance(interval, unknowns.conserved), persistence);
    ranks::together([&] { check(unknowns.conserved, 0, unknowns); });
  }
  ranks::together([&] {
    for_each_batch(pointwise_.empty() ? 0 : unknowns.conserved.size(), [&](Index first, Index count) {
      const Batch states = unknowns.conserved.slice(first, count);
      for (const Entry& entry : pointwise_) {
        const auto timing = entry.task.start();
        if (entry.source->is_relaxation()) {
          entry.source->apply(interval, {}, states);
        } else {
          ledger.add_integrals(states, volumes() + first, -persistence);
          apply_to_batch(*entry.source, interval, first, states);
          ledger.add_integrals(states, volumes() + first, persistence);
        }
        check(states, first, unknowns);
      }
    });
  });
}

void SourceSet::apply_to_batch(Source& source, Interval interval, Index first, Batch states) {
  const ConstBatch positions = places_.view().slice(first, states.size()).components(0, model_.dimension());
  source.apply(interval, positions, states);
  if (!balance_ || !source.equilibrium()) {
    return;
  }
  const ConstBatch before = balance_->state().slice(first, states.size());
  copy(before, resting_);
  source.apply(interval, positions, resting_.first(states.size()));
  for (int k = 0; k < model_.equation_count(); ++k) {
    for (Index point = 0; point < states.size(); ++point) {
      states[k][point] -= resting_[k][point] - before[k][point];
    }
  }
}

void SourceSet::check(ConstBatch states, Index first, const Unknowns& unknowns) {
  const auto timing = checks_task_.start();
  violations_.clear();
  model_.find_violations(states, violations_);
  if (!violations_.empty()) {
    const Violation& violation = violations_.front();
    throw StepRejected("after a source, " +
                       describe(violation, model_, states, unknowns.position(first + violation.point)));
  }
}

} // namespace diphase
