// What the errors of a simulation are measured against: the case's [reference], or else its exact solution.
#pragma once

#include "engine/schedule/simulation.hpp"
#include "sdk/mesh/locate.hpp"

#include <diphase/output.hpp>
#include <diphase/state_formula.hpp>

namespace diphase {

/// All ranks make its calls together.
class Reference {
public:
  /// Throws InputError if the case's [reference] does not fit the model or the mesh.
  Reference(const Case& description, Simulation& simulation);

  /// Null if none is known at this time. `absence` then says why.
  [[nodiscard]] const ReferenceSolution* at(double time);
  [[nodiscard]] const std::string& absence() const { return absence_; }

  /// The errors of the simulation as it stands, against `solution`, which `at` gave.
  [[nodiscard]] std::vector<Summary::FieldDifference> errors(const ReferenceSolution& solution) const;

private:
  [[nodiscard]] const Mesh& mesh() const { return simulation_.mesh(); }
  void locate_table();
  void add_polynomial_errors(std::vector<Summary::FieldDifference>& errors) const;
  [[nodiscard]] ReferenceSolution evaluate_formulas(double time) const;
  [[nodiscard]] Norms table_norms(const double* wanted, const double* means, const double* scales) const;

  const Case& case_;
  Simulation& simulation_;
  std::vector<ComponentFormula> formulas_;
  std::optional<ReferenceSolution> solution_;
  std::optional<double> solution_time_;
  std::int64_t mesh_number_; ///< That of the solution and the stencils.
  std::string absence_;

  /// A table's point takes its cell's mean. In 1D it leans towards the next cell, by linear interpolation.
  struct Stencil {
    std::vector<Located> cells;
    std::vector<double> weights;
  };
  std::array<Stencil, 2> stencils_;
};

} // namespace diphase
