#include "ledger.hpp"

namespace diphase {
namespace {

std::vector<Total> with_phase_masses(const Variables& variables) {
  constexpr std::string_view suffix = "partial_density";
  std::vector<Total> totals = variables.totals;
  for (const Layout::Entry& quantity : variables.conserved) {
    if (quantity.name.ends_with("." + std::string(suffix))) {
      totals.push_back({quantity.name.substr(0, quantity.name.size() - suffix.size()) + "mass", {quantity.first}});
    }
  }
  return totals;
}

} // namespace

double add_up(const Total& total, const double* components) {
  double sum = 0.0;
  for (const int component : total.components) {
    sum += components[component];
  }
  return sum;
}

Ledger::Ledger(const Model& model, std::size_t boundaries)
    : width(model.width()), totals(with_phase_masses(model.variables())), gains(totals.size()),
      throughputs(totals.size()), outflow(boundaries * width) {}

void Ledger::add_outflow(std::span<const double> amounts, double factor) {
  for (std::size_t first = 0; first < amounts.size(); first += width) {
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
    for (const int component : totals[k].components) {
      for (Index point = 0; point < states.size(); ++point) {
        integral += static_cast<long double>(volumes[point]) * states[component][point];
      }
    }
    gains[k] += factor * integral;
  }
}

void Ledger::end_step() {
  for (std::size_t first = 0; first < outflow.size(); first += width) {
    for (std::size_t k = 0; k < totals.size(); ++k) {
      throughputs[k] += std::abs(add_up(totals[k], &outflow[first]));
    }
  }
}

} // namespace diphase
