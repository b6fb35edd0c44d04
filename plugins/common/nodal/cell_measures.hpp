// The integrals over one cell of the mesh that the scheme needs.
//
// They are exact, and not taken at the nodes alone. So a uniform flow stays uniform in any curved cell at any
// degree, and the subcells add up to the cell's true volume.
#pragma once

#include "reference_cell.hpp"

namespace diphase {

/// The w of diphase/geometry.hpp at a position. It is empty for a plane.
using BodyWeight = std::function<double(const Point&)>;

class CellMeasurer {
public:
  /// With `is_weighted`, its rules are exact for a linear weight too.
  explicit CellMeasurer(const ReferenceCell& cell, bool is_weighted = false);

  /// A row for each node: the integral of its basis function times the gradient of each reference coordinate in
  /// turn, and last times 1.
  [[nodiscard]] Eigen::MatrixXd of_nodes(const CellMap& map, const BodyWeight& weight = {}) const;

  /// A row for each face point of a side: its outward area vector.
  [[nodiscard]] Eigen::MatrixXd of_side(const CellMap& map, int side, const BodyWeight& weight = {}) const;

private:
  const ReferenceCell& cell_;
  std::vector<ReferencePoint> rule_;
  std::vector<ReferencePoint> side_rule_;
  // The basis functions times the weight, at each point of those.
  Eigen::MatrixXd tests_;
  Eigen::MatrixXd side_tests_;
};

} // namespace diphase
