#include "pressure_projection.hpp"

namespace diphase {

PressureProjection::PressureProjection(const NodalCalculus& calculus, const Scheme::Context& context,
                                       const SolverSettings& settings)
    : upper_(calculus), space_(context.mesh, calculus.space.degree() - 1), calculus_(space_, context.boundaries, 1),
      tolerance_(settings.tolerance), laplacian_(calculus_, fourier_law()), fluxes_(laplacian_.make_fluxes()),
      masses_(calculus_.at_nodes()), values_(calculus_.at_nodes()), scratch_(calculus.at_nodes(2)),
      at_sites_(calculus_.at_boundary(context.model.width())), preconditioner_(calculus_),
      solver_({"pressure", calculus_.size(), 1, true,
               [this](ConstBatch input, Batch output) { apply_helmholtz(masses_, laplacian_, input, output); },
               [this](ConstBatch input, Batch output) { preconditioner_.apply(input, output); }},
              settings) {
  for (const Block& block : upper_.space.owned_blocks()) {
    const ReferenceCell& high = block.type.reference;
    const ReferenceCell& low = space_.block_of(block.cells.front()).type.reference;
    if (const auto [entry, is_new] = interpolations_.try_emplace(high.shape, low.node_count(), high.node_count());
        is_new) {
      for (int node = 0; node < high.node_count(); ++node) {
        entry->second.col(node) = low.basis(high.nodes[node].position);
      }
    }
  }
  for (const Index node : calculus_.faces.nearest_nodes()) {
    beside_sites_.push_back(upper_.space.point(space_.cell_at(node), 0));
  }
}

template <class Use>
void PressureProjection::for_each_pair(const Use& use) const {
  for (const Block& block : upper_.space.owned_blocks()) {
    const Eigen::MatrixXd& functions = interpolations_.at(block.type.reference.shape);
    for (Index lane = 0; lane < block.count(); ++lane) {
      const Index first = space_.point(block.cells[lane], 0);
      const Index stride = space_.block_of(block.cells[lane]).count();
      for (int high = 0; high < functions.cols(); ++high) {
        for (int low = 0; low < functions.rows(); ++low) {
          use(block.point(high, lane), first + low * stride, functions(low, high));
        }
      }
    }
  }
}

void PressureProjection::integrate(ConstBatch values) {
  row(values_).setZero();
  for_each_pair([sums = values_[0], volumes = upper_.volumes().data(), from = values[0]](
                    Index high, Index low, double weight) { sums[low] += weight * volumes[high] * from[high]; });
}

void PressureProjection::interpolate(Batch values) const {
  row(values).setZero();
  for_each_pair([sums = values[0], from = values_[0]](Index high, Index low, double weight) {
    sums[high] += weight * from[low];
  });
}

void PressureProjection::lower(Batch values, int rounds) {
  const Batch rest = scratch_.view().components(0, 1);
  const Batch part = scratch_.view().components(1, 1);
  copy(values, rest);
  row(values).setZero();
  for (int round = 0; round < rounds; ++round) {
    integrate(rest);
    row(values_) /= calculus_.volumes();
    interpolate(part);
    row(values) += row(part);
    row(rest) -= row(part);
  }
}

void PressureProjection::solve(double compliance, double time, ConstBatch primitive, Batch divergence,
                               std::span<double> outflow) {
  const FacePoints& faces = calculus_.faces;
  std::vector<Hold> holds;
  ranks::together([&] { holds = faces.sites().holds(time, pick(primitive, beside_sites_, at_sites_)); });
  row(masses_).setOnes();
  laplacian_.set(masses_[0], held_pressures(holds));
  row(masses_) = compliance * calculus_.volumes();
  preconditioner_.update(masses_, laplacian_);

  integrate(divergence);
  row(values_) *= -1.0;
  solver_.solve(values_, tolerance_);
  interpolate(divergence);
  laplacian_.find_fluxes(values_, {}, fluxes_);
  for (std::size_t site = 0; site < holds.size(); ++site) {
    outflow[faces.site_list()[site].boundary] += fluxes_.outward[0][faces.on_boundary()[site]];
  }
}

} // namespace diphase
