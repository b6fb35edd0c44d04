// Recognises a Riemann problem in a case, and solves it exactly on the model's wave curves.
#pragma once

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/capabilities/wave_curves.hpp>
#include <diphase/driver/simulation.hpp>

namespace diphase {

class RiemannProblem {
public:
  /// Throws InputError with the reason, unless two uniform states meet at a plane across an axis, all sources are
  /// relaxations, and no boundary disturbs the solution up to `time`. All ranks call it together.
  RiemannProblem(const Case& description, const Mesh& mesh, Simulation& simulation, double time);

  /// The mean of each of the model's fields over each owned cell.
  [[nodiscard]] Buffer cell_means() const;

private:
  using State = std::vector<double>;

  struct Side {
    State state;
    double direction; ///< Of its wave along the axis.
    std::unique_ptr<WaveCurve> curve{};
    std::function<WaveCurve::Sample(double)> wave{};
  };

  void find_diaphragm(const Case& description);
  void solve();
  [[nodiscard]] State state_at(double coordinate, double time) const;
  [[nodiscard]] bool boundaries_interfere(double time) const;

  const Mesh& mesh_;
  Simulation& simulation_;
  const Model& model_;
  const FlowVariables* flow_;
  std::function<void(Batch)> relax_;
  double time_;
  int axis_ = 0;
  double diaphragm_ = 0.0;
  std::array<Side, 2> sides_{{{{}, -1.0}, {{}, 1.0}}};
  double contact_speed_ = 0.0;
};

} // namespace diphase
