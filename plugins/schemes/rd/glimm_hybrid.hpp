// Residual distribution, with Glimm's sampling in its place at shocks: Bacigaluppi, Abgrall and Kaman, §4.2.
//
// The paper's detector (13) is positive in right-running fans, and negative at left-running shocks. This one looks
// for compression instead, before and after the step. A node on a boundary is never sampled, since its span is
// half as long.
#pragma once

#include "residual_distribution.hpp"

#include "common/exact/random_choice.hpp"

namespace diphase {

class GlimmHybrid final : public Scheme {
public:
  GlimmHybrid(const Options& options, const Context& context);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] Unknowns unknowns() override { return smooth_.unknowns(); }
  [[nodiscard]] Sites sites() const override { return smooth_.sites(); }
  [[nodiscard]] int stages() const override { return smooth_.stages(); }
  [[nodiscard]] bool is_conservative() const override { return false; }
  [[nodiscard]] std::vector<double> limiter_activity() override;
  [[nodiscard]] double time_step(double time) override { return smooth_.time_step(time); }
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;
  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override {
    smooth_.cell_means(function, cells, means);
  }

private:
  /// Takes the present state into `conserved` and `primitive`, and adds the nodes beside compressions to
  /// `sampled_`.
  void detect(Buffer& conserved, Buffer& primitive);
  void widen_sampled();

  const Mesh& mesh_;
  const Model& model_;
  const Ownership& nodes_;
  RandomChoice choice_;
  ResidualDistribution smooth_;
  double threshold_;
  std::vector<RandomChoice::Span> spans_; ///< A node on a boundary has itself as a neighbour.
  IndexSet sampled_;
  Buffer start_;
  Buffer start_primitive_;
  Buffer end_;
  Buffer end_primitive_;
  Buffer cones_;
};

} // namespace diphase
