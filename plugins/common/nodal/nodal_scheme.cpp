#include "nodal_scheme.hpp"

#include "nodal_divergence.hpp"

#include "common/stepping/sampling.hpp"

namespace diphase {

NodalScheme::NodalScheme(const Context& context, int degree)
    : model(context.model), space(context.mesh, degree), inverse_lengths(space.points().owned(), 1),
      state(context.registry.add_state("conserved", space.points(), model.width())), polynomials_(space, state),
      transfer_(context.mesh.is_adaptive() ? std::make_unique<NodalTransfer>(space, context) : nullptr) {
  offer<Weighted>(std::make_shared<Weighted>());
  for (const Block& block : space.owned_blocks()) {
    for (int node = 0; node < block.type.reference.node_count(); ++node) {
      std::copy_n(space.geometry(block).inverse_lengths[0], block.count(),
                  inverse_lengths[0] + block.point(node, 0));
    }
  }
}

std::unique_ptr<Calculus> NodalScheme::calculus(const Mesh& /*mesh*/,
                                                std::span<const std::shared_ptr<const Boundary>> boundaries) {
  return calculus_on(space, boundaries);
}

Unknowns NodalScheme::unknowns_in(Buffer& states) const {
  return {states.first(space.points().owned()), [this](Index point) { return space.positions()[point]; },
          [this](Index point) { return space.node_volume(point); }};
}

/// A node takes the mean of the states just beside it. That is its own value where the state is smooth, and leaves
/// a jump that runs through the node where it is.
void NodalScheme::sample(const PointFunction& function, Batch conserved) const {
  const int dimension = model.dimension();
  const auto beside_node = [&](Index point, std::vector<Sample>& samples) {
    const double reach = 1e-7 / inverse_lengths[0][point];
    for (int k = 0; k < 2 * dimension; ++k) {
      samples.push_back({space.positions()[point] + (k % 2 == 0 ? reach : -reach) * Point::unit(k / 2), 1.0});
    }
  };
  sample_initial_state(model, function, beside_node, conserved);
}

} // namespace diphase
