#include "interface_watch.hpp"

#include <diphase/ranks.hpp>

#include <cmath>

namespace diphase {

bool has_liquid_gas_interface(ConstBatch means, const Layout& fields, const std::vector<Phase>& phases) {
  constexpr double most_of_a_cell = 0.9;
  constexpr double density_ratio = 10.0;
  double lightest = HUGE_VAL;
  double heaviest = 0.0;
  int present = 0;
  for (const Phase& phase : phases) {
    const std::vector<int> fraction = fields.components_of(phase.name + ".volume_fraction");
    const std::vector<int> density = fields.components_of(phase.name + ".density");
    double highest = 0.0;
    for (Index cell = 0; cell < means.size() && !fraction.empty() && !density.empty(); ++cell) {
      if (means[fraction[0]][cell] > most_of_a_cell) {
        highest = std::max(highest, means[density[0]][cell]);
      }
    }
    if (highest = ranks::max(highest); highest > 0.0) {
      ++present;
      lightest = std::min(lightest, highest);
      heaviest = std::max(heaviest, highest);
    }
  }
  return present > 1 && heaviest > density_ratio * lightest;
}

} // namespace diphase
