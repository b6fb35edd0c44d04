// Unknowns that each stand for a volume, with the areas between them.
#pragma once

#include <diphase/calculus.hpp>

namespace diphase {

struct ControlVolumes {
  struct Link {
    Index other;
    Point area; ///< Outward.
    Point way;  ///< To the other.
  };
  struct Opening {
    Index point;
    Point area;
    Point way;    ///< To its site.
    double depth; ///< Over which a difference from the boundary's value counts as a gradient.
  };

  const Ownership& points;
  const Geometry& geometry; ///< Volumes and areas have its weights.
  std::vector<double> volumes{};
  std::vector<std::vector<Link>> links{}; ///< Of each owned point, in an order that no partition changes.
  std::vector<Opening> openings{};
  std::vector<BoundarySite> sites{}; ///< One for each of those.
};

// All ranks call these together.
[[nodiscard]] ControlVolumes volumes_of_cells(const Mesh& mesh);
/// The areas are those of linear finite elements, which on simplices are those of the median dual.
[[nodiscard]] ControlVolumes volumes_of_vertices(const Mesh& mesh, const std::function<double(Index)>& volume);

} // namespace diphase
