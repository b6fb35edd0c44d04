// Limits the time step where a boundary brings faster waves than the flow inside has. Schemes see only those
// inside.
#pragma once

#include <diphase/scheme.hpp>

#include <vector>

namespace diphase {

class BoundaryWaves {
public:
  /// All ranks construct it together. What it is given must outlive it.
  BoundaryWaves(const Mesh& mesh, const Model& model, std::span<const std::shared_ptr<const Boundary>> boundaries);

  /// Over all ranks. It is infinite unless such waves enter.
  [[nodiscard]] double time_step(Scheme& scheme, double time);

private:
  struct Patch {
    const Boundary* condition;
    std::vector<Index> cells{};
    std::vector<double> depths{}; ///< Of the cells behind the faces.
    Buffer positions{};
    Buffer normals{};
    Buffer inner{};
    Buffer outer{};
    Buffer cones{}; ///< Inside, and then outside.
  };

  [[nodiscard]] double time_step(Patch& patch, double time) const;

  const Model& model_;
  std::vector<Patch> patches_;
};

} // namespace diphase
