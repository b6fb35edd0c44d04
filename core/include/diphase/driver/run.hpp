// The scheduler: it advances all the schemes of a case side by side, each at its own time step.
#pragma once

#include <diphase/driver/case.hpp>
#include <diphase/driver/simulation.hpp>
#include <diphase/driver/summary.hpp>
#include <diphase/output.hpp>

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

namespace diphase {

/// Receives the share of the work that is done, and an estimate of the seconds left.
using ProgressListener = std::function<void(double share, double seconds_left)>;

class Run {
public:
  /// Builds the mesh and the simulations, and so finds all the bad input that reading could not.
  /// Throws InputError. It writes nothing.
  explicit Run(Case description);

  /// The case with every default filled in.
  [[nodiscard]] const Case& description() const { return case_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const std::vector<std::unique_ptr<Simulation>>& simulations() const { return simulations_; }

  /// Runs to the end and writes the results into `folder`. If a scheme fails, the others stop too, the last
  /// good states are written, and the summary says why. Throws RunError if results cannot be written.
  Summary execute(const std::filesystem::path& folder, const ProgressListener& listener = {});

  /// The summary of the simulations as they stand.
  [[nodiscard]] Summary summarise() const;

private:
  [[nodiscard]] bool is_finished(const Simulation& simulation) const;
  void advance_all(double until, const ProgressListener& listener);
  void report_progress(const ProgressListener& listener) const;
  void write_outputs(Simulation& simulation, const std::filesystem::path& folder, bool is_last);

  Case case_;
  std::shared_ptr<const MeshSource> mesh_source_;
  Mesh mesh_;
  std::vector<std::unique_ptr<Simulation>> simulations_;
  std::vector<std::shared_ptr<Output>> outputs_;
};

} // namespace diphase
