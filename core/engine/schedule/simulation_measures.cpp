// What a simulation tells about its state: means, totals, and the cost of a step.
#include "discretisation.hpp"
#include "sdk/parallel/accurate_sum.hpp"
#include "simulation.hpp"

#include <diphase/capabilities/mass_weighted_means.hpp>

#include <cmath>
#include <numeric>

namespace diphase {

std::vector<Index> Simulation::all_cells() const {
  std::vector<Index> cells(mesh().cell_count());
  std::iota(cells.begin(), cells.end(), 0);
  return cells;
}

PointFunction Simulation::of_conserved(void (Model::*quantity)(ConstBatch, Batch) const) const {
  return [this, quantity, primitive = std::make_shared<Buffer>(batch_size, model_->width())](ConstBatch conserved,
                                                                                             Batch values) {
    model_->to_primitive(conserved, primitive->first(conserved.size()));
    ((*model_).*quantity)(primitive->first(conserved.size()), values);
  };
}

Buffer Simulation::means_of(void (Model::*quantity)(ConstBatch, Batch) const, std::span<const Index> cells) {
  Buffer means(static_cast<Index>(cells.size()), model_->variables().fields.width());
  scheme().cell_means(of_conserved(quantity), cells, means);
  return means;
}

Buffer Simulation::field_samples(std::span<const Index> cells, std::span<const Point> points) const {
  Buffer values(static_cast<Index>(cells.size() * points.size()), model_->variables().fields.width());
  polynomials()->sample(of_conserved(&Model::fields), cells, points, values);
  return values;
}

Buffer Simulation::conserved_means(std::span<const Index> cells) {
  Buffer means(static_cast<Index>(cells.size()), model_->width());
  scheme().cell_means(copy, cells, means);
  return means;
}

Buffer Simulation::field_means() { return field_means(all_cells()); }
Buffer Simulation::field_means(std::span<const Index> cells) {
  Buffer means = means_of(&Model::fields, cells);
  if (!scheme().offers(MassWeightedMeans::name)) {
    return means;
  }
  const Buffer states = conserved_means(cells);
  Buffer fields(batch_size, means.width());
  const PointFunction fields_of = of_conserved(&Model::fields);
  for_each_batch(means.size(), [&](Index first, Index count) {
    fields_of(states.view().slice(first, count), fields.first(count));
    for (const Layout::Entry& field : model_->variables().fields) {
      if (field.is_vector) {
        copy(fields.first(count).components(field.first, field.width),
             means.view().slice(first, count).components(field.first, field.width));
      }
    }
  });
  return means;
}

Buffer Simulation::field_scales() { return means_of(&Model::field_scales, all_cells()); }

const std::vector<Total>& Simulation::totals() const { return ledger_->totals; }

std::span<const Total> Simulation::kept_totals() const {
  if (body_.is_split) {
    return {};
  }
  return std::ranges::any_of(discrete_->sources, &Source::transfers_mass) ? model_->variables().totals : totals();
}

Simulation::Integrals Simulation::integrate_totals() {
  // A part at a time, so that the means take no memory worth naming. Every rank takes as many turns.
  constexpr Index part = 64 * batch_size;
  const std::vector<Total>& totals = ledger_->totals;
  std::vector<AccurateSum> values(totals.size());
  std::vector<AccurateSum> magnitudes(totals.size());
  Buffer means(std::min(part, mesh().cell_count()), model_->width());
  std::vector<Index> cells;
  for (Index first = 0; ranks::any(first < mesh().cell_count()); first += part) {
    cells.resize(std::clamp(mesh().cell_count() - first, 0, part));
    std::iota(cells.begin(), cells.end(), first);
    scheme().cell_means(copy, cells, means.first(static_cast<Index>(cells.size())));
    for (const Index cell : cells) {
      const double volume = polynomials() != nullptr ? polynomials()->volume(cell) : mesh().body_volume(cell);
      for (std::size_t k = 0; k < totals.size(); ++k) {
        for (const int component : totals[k].components) {
          values[k].add(volume * means[component][cell - first]);
          magnitudes[k].add(volume * std::abs(means[component][cell - first]));
        }
      }
    }
  }
  Integrals integrals;
  for (std::size_t k = 0; k < totals.size(); ++k) {
    integrals.values.push_back(values[k].over_all_ranks());
    integrals.magnitudes.push_back(magnitudes[k].over_all_ranks());
  }
  return integrals;
}

std::map<std::string, double> Simulation::conservation_errors() {
  const Integrals present = integrate_totals();
  const Progress so_far = progress();
  const std::size_t own = model_->variables().totals.size();
  std::map<std::string, double> errors;
  for (std::size_t k = 0; k < kept_totals().size(); ++k) {
    const double change = present.values[k] - initial_totals_.values[k] - so_far.gains[k];
    // A phase may pass through, and leave only a trace.
    const double scale =
        std::max({initial_totals_.magnitudes[k], present.magnitudes[k], k < own ? 0.0 : so_far.throughputs[k]});
    errors[totals()[k].name] = scale > 0.0 ? std::abs(change) / scale : 0.0;
  }
  return errors;
}

std::vector<double> Simulation::boundary_rates() const {
  std::vector<double> rates;
  for (std::size_t first = 0; first < ledger_->outflow.size(); first += model_->width()) {
    for (const Total& rate : model_->variables().boundary_rates) {
      rates.push_back(ranks::sum(add_up(rate, &ledger_->outflow[first])) / last_duration_);
    }
  }
  return rates;
}

std::vector<std::pair<std::string, double>> Simulation::shares_of_step() const {
  std::vector<std::pair<std::string, double>> shares;
  double total = 0.0;
  for (const auto& [task, seconds] : registry_.profile().entries()) {
    if (const double sum = ranks::sum(seconds); sum > 0.0) {
      shares.emplace_back(task, sum);
      total += sum;
    }
  }
  for (auto& [task, share] : shares) {
    share /= total;
  }
  std::ranges::sort(shares, std::greater{}, [](const auto& entry) { return entry.second; });
  return shares;
}

std::int64_t Simulation::point_count() const {
  return static_cast<std::int64_t>(ranks::sum(scheme().unknowns().conserved.size()));
}

std::int64_t Simulation::most_ghosts() const {
  Index ghosts = 0;
  for (const FieldRegistry::Field& field : registry_.fields()) {
    ghosts = std::max(ghosts, field.is_state() ? field.points->size() - field.points->owned() : 0);
  }
  return static_cast<std::int64_t>(ranks::max(ghosts));
}

} // namespace diphase
