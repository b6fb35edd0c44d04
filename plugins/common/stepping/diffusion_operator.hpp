// Viscous stress and heat conduction, for a scheme that takes them into its own step.
#pragma once

#include "common/flow/diffusion_laws.hpp"
#include "common/stepping/boundary_sites.hpp"

namespace diphase {

/// Those of the momentum, and then of the energy.
struct DiffusionRates : FluxRates {
  DiffusionRates(Index points, int dimension, std::size_t boundaries)
      : FluxRates(points, dimension + 1, boundaries) {}
};

/// All ranks make its calls together.
class DiffusionOperator {
public:
  virtual ~DiffusionOperator() = default;

  [[nodiscard]] virtual const BoundarySites& sites() const = 0;
  /// The unknown beside each of those.
  [[nodiscard]] virtual std::span<const Index> beside_sites() const = 0;

  /// Each takes a value for each owned unknown, and a hold for each site.
  virtual void set_viscosity(const double* values, std::span<const Hold> holds) = 0;
  virtual void set_conductivity(const double* values, std::span<const Hold> holds) = 0;

  virtual void add_stress(ConstBatch velocity, DiffusionRates& rates) = 0;
  virtual void add_conduction(ConstBatch temperature, DiffusionRates& rates) = 0;
};

} // namespace diphase
