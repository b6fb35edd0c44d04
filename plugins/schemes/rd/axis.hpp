// The nodes on the axis of a round body. Nothing flows along the radius there. A boundary cannot impose that
// weakly, since it has no area.
#pragma once

#include "common/flow/hoop_flux.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

class Axis {
public:
  /// All ranks construct it together.
  Axis(const Mesh& mesh, const Model& model) : is_radial_(model.width(), false) {
    const Geometry& geometry = mesh.geometry();
    if (geometry.is_plane() || geometry.is_duct()) {
      return;
    }
    const double nearest = 1e-9 * mesh.bounds().upper[geometry.axis()];
    is_off_ = Buffer(mesh.elements().vertices.size(), 1);
    for (Index node = 0; node < is_off_.size(); ++node) {
      is_off_[0][node] = mesh.elements().positions[node][geometry.axis()] > nearest ? 1.0 : 0.0;
      if (is_off_[0][node] == 0.0) {
        nodes_.push_back(node);
      }
    }
    for (const int vector : vectors_of_flux(model)) {
      if (vector < model.width()) {
        is_radial_[vector + geometry.axis()] = true;
      }
    }
  }

  /// For a conserved component: 0 at the nodes where it must stay so, and 1 elsewhere. It is null if there are
  /// none.
  [[nodiscard]] const double* freedom(int component) const { return is_radial_[component] ? is_off_[0] : nullptr; }

  /// The kinetic energy that this takes away becomes heat.
  void stop_radial_flow(Batch conserved) const {
    for (int k = 0; k < conserved.width(); ++k) {
      for (const Index node : is_radial_[k] ? std::span(nodes_) : std::span<const Index>()) {
        conserved[k][node] = 0.0;
      }
    }
  }

private:
  std::vector<bool> is_radial_;
  std::vector<Index> nodes_;
  Buffer is_off_;
};

} // namespace diphase
