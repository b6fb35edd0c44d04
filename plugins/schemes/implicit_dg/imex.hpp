// DG with implicit sound and diffusion, and explicit transport: Orlando's thesis, §3.4 and §3.5. The Runge-Kutta
// pair is that of its Tables A.1 and A.2, with a32 = 1/2.
#pragma once

#include "implicit_diffusion.hpp"
#include "mean_scaling.hpp"
#include "transport.hpp"

#include "common/nodal/nodal_scheme.hpp"

#include <diphase/limiter.hpp>

namespace diphase {

class Imex final : public NodalScheme {
public:
  Imex(const Options& options, const Context& context);

  void initialise(const PointFunction& initial_state) override;
  [[nodiscard]] bool includes(const Source& source) const override { return surroundings_.includes(source); }
  [[nodiscard]] bool needs_initial_state() const override { return true; }
  [[nodiscard]] int stages() const override { return stage_count; }
  [[nodiscard]] std::vector<double> limiter_activity() override { return scaling_.activity(); }
  [[nodiscard]] double time_step(double time) override;
  std::vector<double> advance(Interval step, const StageHook& after_stage) override;

private:
  static constexpr int stage_count = 3;
  using Weights = std::array<double, stage_count>;

  struct Rates {
    Buffer inviscid;
    Buffer acoustic; ///< The implicit part of those.
    std::optional<DiffusionRates> diffusion;
    std::vector<double> outflow;
  };

  void find_rates(ConstBatch stage_state, Rates& rates);
  /// The step's start, plus so much of each stage's explicit and implicit rates.
  void combine(double duration, const Weights& of_explicit, const Weights& of_implicit, Batch result) const;
  void solve_stage(int number, Interval step);
  void weigh_fraction(Batch states, bool undo) const;

  Options options_;
  SolverSettings settings_;
  const AcousticSplit& split_;
  bool weighs_fraction_;
  std::shared_ptr<const Limiter> limiter_;
  NodalCalculus calculus_;
  Surroundings surroundings_;
  AcousticStage acoustics_;
  Transport transport_;
  std::unique_ptr<ImplicitDiffusion> diffusion_;
  MeanScaling scaling_;
  std::array<Rates, stage_count> rates_;
  Buffer predicted_;
  Buffer next_;
  Buffer& excess_; ///< See AcousticStage::find_excess.
  Buffer next_excess_;
  Task transport_task_;
};

} // namespace diphase
