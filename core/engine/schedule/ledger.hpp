// What the scheme and the sources have added to the totals, and what has left through the boundaries.
#pragma once

#include <diphase/model.hpp>

namespace diphase {

struct Ledger {
  Ledger(const Model& model, std::size_t boundaries);

  void add_outflow(std::span<const double> amounts, double factor);
  void add_integrals(ConstBatch states, const double* volumes, double factor);
  /// Call it once a step has been accepted.
  void end_step();

  int width;
  std::vector<Total> totals; ///< The model's, and then the mass of each of several phases.
  // This rank's share, for each total.
  std::vector<long double> gains;
  std::vector<double> throughputs; ///< What has crossed the boundaries, in either direction.
  std::vector<double> outflow;     ///< In the present step, as Scheme::advance orders it.
};

[[nodiscard]] double add_up(const Total& total, const double* components);

} // namespace diphase
