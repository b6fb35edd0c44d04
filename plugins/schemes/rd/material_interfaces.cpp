#include "material_interfaces.hpp"

#include <diphase/capabilities/acoustic_split.hpp>

namespace diphase {
namespace {

constexpr double largest_density_ratio = 2.0;

/// Those that have a velocity of their own.
std::vector<FlowVariables> fluids_of(const Model& model) {
  if (const auto* flow = model.find<FlowVariables>()) {
    return {*flow};
  }
  const auto* split = model.find<AcousticSplit>();
  return split != nullptr ? split->fluids : std::vector<FlowVariables>{};
}

} // namespace

MaterialInterfaces::MaterialInterfaces(const Mesh& mesh, const Model& model, const Adjacency& neighbours)
    : mesh_(mesh), neighbours_(neighbours), fluids_(fluids_of(model)), densities_(neighbours.size(), 1),
      shares_(mesh.elements().cells.size()) {}

const double* MaterialInterfaces::galerkin_shares(ConstBatch conserved) {
  std::ranges::fill(shares_, 1.0);
  double* density = densities_[0];
  for (const FlowVariables& fluid : fluids_) {
    for (Index first = 0; first < densities_.size(); first += lanes) {
      store(density + first, total_mass(fluid, conserved, first));
    }
    for (Index node = 0; node < densities_.size(); ++node) {
      const auto differs = [&](Index other) {
        return std::max(density[node], density[other]) >
               largest_density_ratio * std::min(density[node], density[other]);
      };
      if (std::ranges::any_of(neighbours_[node], differs)) {
        for (const Index cell : mesh_.connectivity().vertex_cells[node]) {
          shares_[cell] = 0.0;
        }
      }
    }
  }
  return shares_.data();
}

void keep_heavier_side(const Model& model, ConstBatch conserved, std::span<Sample> samples) {
  std::vector<int> masses;
  for (const FlowVariables& fluid : fluids_of(model)) {
    masses.insert(masses.end(), fluid.masses.begin(), fluid.masses.end());
  }
  std::vector<double> densities(samples.size());
  for (const int mass : masses) {
    std::ranges::transform(densities, std::span(conserved[mass], samples.size()), densities.begin(), std::plus{});
  }
  const auto densest = std::ranges::max_element(densities) - densities.begin();
  for (const int mass : masses) {
    for (std::size_t k = 0; k < samples.size(); ++k) {
      if (conserved[mass][densest] / densities[densest] - conserved[mass][k] / densities[k] > 0.5) {
        samples[k].weight = 0.0;
      }
    }
  }
}

} // namespace diphase
