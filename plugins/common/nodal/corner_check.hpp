// Shows the polynomials to a PolynomialLimiter.
#pragma once

#include "nodal_space.hpp"

#include "common/stepping/boundary_sites.hpp"

#include <diphase/capabilities/polynomial_limiter.hpp>
#include <diphase/scheme.hpp>

namespace diphase {

class CornerCheck {
public:
  CornerCheck(const NodalSpace& space, const Scheme::Context& context, const PolynomialLimiter& limiter);

  /// Returns the weight of each owned cell. All ranks call it together.
  const double* weigh(ConstBatch conserved, double time);

private:
  /// Each maps the changes from the mean at the nodes to those at the corners.
  struct Projections {
    explicit Projections(const ReferenceCell& cell);

    Eigen::MatrixXd linear;
    Eigen::MatrixXd whole;
  };

  void survey(const Block& block, ConstBatch conserved);
  void project(const Block& block, const Eigen::MatrixXd& to_corners, Batch results);
  void mirror_means(double time);

  const NodalSpace& space_;
  const Model& model_;
  std::unique_ptr<PolynomialJudge> judge_;
  BoundarySites sites_;
  std::map<Shape, Projections> projections_;

  // See CornerValues.
  PointTable means_;
  Buffer linear_;
  Buffer whole_;
  std::vector<double> weights_;

  // Scratch.
  Buffer nodes_;
  Buffer primitive_;
  Buffer block_means_;
  Buffer inside_;
  Buffer outside_;

  Task task_;
};

} // namespace diphase
