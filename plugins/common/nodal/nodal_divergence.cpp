#include "nodal_divergence.hpp"

namespace diphase {
namespace {

class CalculusOnNodes final : public Calculus {
public:
  CalculusOnNodes(const NodalSpace& space, std::span<const std::shared_ptr<const Boundary>> boundaries)
      : nodal_(space, boundaries) {}

  [[nodiscard]] std::span<const BoundarySite> sites() const override { return nodal_.faces.site_list(); }
  [[nodiscard]] std::span<const Index> beside_sites() const override { return nodal_.faces.nearest_nodes(); }
  [[nodiscard]] double largest_spreading() const override {
    double most = 0.0;
    for (const Block& block : nodal_.space.owned_blocks()) {
      const BlockGeometry& geometry = nodal_.space.geometry(block);
      for (Index point = 0; point < geometry.spreadings.size(); ++point) {
        most = std::max(most, norm(get_point(geometry.spreadings, point)) * geometry.inverse_volumes[0][point]);
      }
    }
    return most;
  }
  [[nodiscard]] std::unique_ptr<FluxDivergence> divergence_of(GradientLaw law) override {
    return std::make_unique<NodalDivergence>(nodal_, std::move(law));
  }

private:
  NodalCalculus nodal_;
};

} // namespace

NodalDivergence::NodalDivergence(NodalCalculus& calculus, GradientLaw law)
    : penalty(calculus, std::move(law)), fluxes(penalty.make_fluxes()),
      given(calculus.at_boundary(fluxes.outward.width())), calculus_(calculus),
      work_(calculus.at_nodes(calculus.dimension())), outward_work_(calculus.at_faces()),
      divergence_(calculus.at_nodes()) {}

void NodalDivergence::set(const double* coefficients, std::vector<Held> held, ConstBatch given_values) {
  copy(given_values, given);
  penalty.set(coefficients, std::move(held));
}

void NodalDivergence::subtract(ConstBatch at_nodes, ConstBatch outward, int target, FluxRates& rates) {
  calculus_.find_divergences(at_nodes, outward, divergence_);
  add_multiple(-1.0, divergence_, rates.gains.view().components(target, 1));
  const FacePoints& faces = calculus_.faces;
  for (std::size_t site = 0; site < faces.on_boundary().size(); ++site) {
    rates.outflow[faces.site_list()[site].boundary * rates.gains.width() + target] +=
        outward[0][faces.on_boundary()[site]];
  }
}

void NodalDivergence::add(ConstBatch values, const FluxTargets& targets, FluxRates& rates) {
  const int dimension = calculus_.dimension();
  const int width = given.width();
  penalty.find_fluxes(values, given, fluxes);
  const ConstBatch at_nodes = fluxes.at_nodes;
  for (int k = 0; k < width; ++k) {
    if (targets.of_values[k] != FluxTargets::none) {
      const ConstBatch along_axes(at_nodes[k], at_nodes.size(), dimension, at_nodes[width] - at_nodes[0]);
      subtract(along_axes, fluxes.outward.view().components(k, 1), targets.of_values[k], rates);
      if (k < fluxes.hoop.width()) {
        row(rates.gains, targets.of_values[k]) += row(fluxes.hoop, k);
      }
    }
  }
  if (targets.of_work != FluxTargets::none) {
    set_to_zero(work_);
    set_to_zero(outward_work_);
    for (int axis = 0; axis < dimension; ++axis) {
      add_dot_product(1.0, at_nodes.components(axis * width, dimension), values, row(work_, axis));
    }
    add_dot_product(1.0, fluxes.outward.view().components(0, dimension), fluxes.face_values, row(outward_work_));
    subtract(work_, outward_work_, targets.of_work, rates);
  }
}

std::unique_ptr<Calculus> calculus_on(const NodalSpace& space,
                                      std::span<const std::shared_ptr<const Boundary>> boundaries) {
  return std::make_unique<CalculusOnNodes>(space, boundaries);
}

} // namespace diphase
