// Finds the thermodynamic state of one or two phases from any fields that fix it.
#pragma once

#include <diphase/capabilities/stiffened_gas.hpp>
#include <diphase/model.hpp>
#include <diphase/pointwise/given_fields.hpp>
#include <diphase/substance.hpp>

#include <array>
#include <span>
#include <string>
#include <vector>

namespace diphase {

/// The phases share their pressure and temperature.
class StateSolver {
public:
  explicit StateSolver(std::span<const Phase> phases);

  struct State {
    std::array<double, 2> partial_density; ///< The second is zero if there is one phase.
    double pressure;
  };

  /// Throws ImpossibleState if the fields are too few, out of range, or contradict each other.
  [[nodiscard]] State solve(const GivenFields& given) const;

  /// A phase with the names of its fields.
  struct NamedGas {
    Substance substance;
    const StiffenedGas* gas; ///< Null if the phase is not one.
    std::string name;
    std::string volume_fraction;
    std::string mass_fraction;
    std::string density;
  };

private:
  std::vector<NamedGas> phases_;
};

} // namespace diphase
