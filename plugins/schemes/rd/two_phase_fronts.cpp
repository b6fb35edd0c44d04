#include "two_phase_fronts.hpp"

#include "common/flow/fluids.hpp"

#include <ranges>

namespace diphase {
namespace {

constexpr double largest_density_ratio = 2.0;
/// Of |sum (p_j - p_i)| / sum (|p_j| + |p_i|) over the neighbours j of a node. A jump by 2 % reaches it in 1D.
constexpr double largest_pressure_kink = 0.005;
/// Of m_1 / m_2, between two states that count as the same material.
constexpr double largest_composition_ratio = 100.0;

std::vector<int> masses_of(const Model& model) {
  std::vector<int> masses;
  for (const FlowVariables& fluid : fluids_of(model)) {
    masses.insert(masses.end(), fluid.masses.begin(), fluid.masses.end());
  }
  return masses;
}

} // namespace

TwoPhaseFronts::TwoPhaseFronts(const Mesh& mesh, const Model& model, const Adjacency& neighbours)
    : mesh_(mesh), neighbours_(neighbours), masses_(masses_of(model)), shares_(mesh.elements().cells.size()) {
  if (masses_.size() > 1) {
    std::ranges::transform(fluids_of(model), std::back_inserter(pressures_), &FlowVariables::pressure);
  }
}

double* TwoPhaseFronts::galerkin_shares(const NodalState& state) {
  std::ranges::fill(shares_, 1.0);
  for (Index node = 0; node < neighbours_.size(); ++node) {
    bool is_front = false;
    for (const int mass : masses_) {
      const double* density = state.conserved()[mass];
      for (const Index other : neighbours_[node]) {
        is_front |= std::max(density[node], density[other]) >
                    largest_density_ratio * std::min(density[node], density[other]);
      }
    }
    for (const int pressure : pressures_) {
      const double own = state.primitive(node)[pressure];
      double kink = 0.0;
      double size = 0.0;
      for (const Index other : neighbours_[node]) {
        kink += state.primitive(other)[pressure] - own;
        size += std::abs(state.primitive(other)[pressure]) + std::abs(own);
      }
      is_front |= std::abs(kink) > largest_pressure_kink * size;
    }
    if (is_front) {
      for (const Index cell : mesh_.connectivity().vertex_cells[node]) {
        shares_[cell] = 0.0;
      }
    }
  }
  return shares_.data();
}

bool has_two_phases(const Model& model) { return masses_of(model).size() == 2; }

void weigh_at_interfaces(const Model& model, ConstBatch conserved, std::span<Sample> samples) {
  const std::vector<int> masses = masses_of(model);
  const double* first = conserved[masses[0]];
  const double* second = conserved[masses[1]];
  const std::size_t cells = samples.size() / 2;
  std::size_t densest = 0;
  for (std::size_t k = 1; k < cells; ++k) {
    densest = first[k] + second[k] > first[densest] + second[densest] ? k : densest;
  }
  const auto differs = [&](std::size_t k) {
    const auto [less, more] = std::minmax({first[k] * second[densest], second[k] * first[densest]});
    return more > largest_composition_ratio * less;
  };
  const bool is_cut = std::ranges::none_of(std::views::iota(std::size_t{0}, cells), differs) &&
                      std::ranges::any_of(std::views::iota(cells, samples.size()), differs);
  for (std::size_t k = 0; k < cells; ++k) {
    if (is_cut) {
      std::swap(samples[k].weight, samples[cells + k].weight);
    } else if (differs(k)) {
      samples[k].weight = 0.0;
    }
  }
}

} // namespace diphase
