// The divergence of a flux that depends on gradients, on the nodes of DG.
#pragma once

#include "interior_penalty.hpp"

namespace diphase {

class NodalDivergence final : public FluxDivergence {
public:
  NodalDivergence(NodalCalculus& calculus, GradientLaw law);

  void set(const double* coefficients, std::vector<Held> held, ConstBatch given_values) override;
  void add(ConstBatch values, const FluxTargets& targets, FluxRates& rates) override;

  InteriorPenalty penalty;
  InteriorPenalty::Fluxes fluxes;
  Buffer given; ///< The values on the boundary.

private:
  void subtract(ConstBatch at_nodes, ConstBatch outward, int target, FluxRates& rates);

  NodalCalculus& calculus_;
  Buffer work_; ///< Its flux at the nodes.
  Buffer outward_work_;
  Buffer divergence_;
};

/// See Scheme::calculus. The space must outlive the result.
[[nodiscard]] std::unique_ptr<Calculus> calculus_on(const NodalSpace& space,
                                                    std::span<const std::shared_ptr<const Boundary>> boundaries);

} // namespace diphase
