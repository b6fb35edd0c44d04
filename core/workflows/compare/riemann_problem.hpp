// Recognises a Riemann problem in a case, and solves it exactly with the model's solver or on its wave curves.
#pragma once

#include "engine/schedule/simulation.hpp"

#include <diphase/riemann_solution.hpp>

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

  void find_diaphragm(const Case& description);

  [[nodiscard]] State state_at(double coordinate, double time) const;
  [[nodiscard]] bool boundaries_interfere(double time) const;

  const Mesh& mesh_;
  Simulation& simulation_;
  const Model& model_;

  double time_;
  int axis_ = 0;
  double diaphragm_ = 0.0;
  std::array<State, 2> states_;
  std::function<State(double)> solution_;
};

} // namespace diphase
