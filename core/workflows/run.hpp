// A session from start to end: it advances and records all the schemes, each at its own time step.
#pragma once

#include "engine/session.hpp"

#include <diphase/summary.hpp>

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

namespace diphase {

struct RunControl {
  std::filesystem::path folder{};
  /// Resume from the newest whole checkpoint in the folder, if it has any.
  bool restart = false;
  /// Receives the share of the work that is done, and an estimate of the seconds left.
  std::function<void(double share, double seconds_left)> show_progress{};
  /// Asked after every step. If it says so on any rank, the run writes a checkpoint and stops.
  std::function<bool()> is_interrupted{};
};

class Recorder;
class Reference;

/// All ranks construct and execute it together.
class Run {
public:
  /// Finds all the bad input that reading could not, and throws InputError. It writes nothing.
  explicit Run(Case description);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  [[nodiscard]] const Case& description() const { return session_.description(); }
  [[nodiscard]] const Mesh& mesh() const { return session_.mesh(); }
  [[nodiscard]] const Simulations& simulations() const { return session_.simulations(); }

  /// Runs to the end and writes the results. If a scheme fails, the others stop too, the last
  /// good states are written, and the summary says why. Throws RunError if results cannot be written.
  Summary execute(const RunControl& control);

  [[nodiscard]] bool is_finished(const Simulation& simulation) const { return session_.is_finished(simulation); }

  /// The summary of the simulations as they stand.
  [[nodiscard]] Summary summarise() const;

  /// Whether the scheme in this place has an exact solution or a [reference] at the end time.
  [[nodiscard]] bool has_reference(std::size_t scheme) const;

  /// Writes the first scheme's exact solution at the end time, as the results of a scheme called "exact".
  /// Throws InputError, with the reason, if there is none.
  void write_exact(const std::filesystem::path& folder) const;

private:
  /// Returns why it stopped early, if it did.
  std::optional<std::string> advance_all(const RunControl& control);
  /// It also ends a simulation that has become steady.
  void step(Simulation& simulation, double output_time);
  void report_progress(const RunControl& control) const;

  MemoryGauge memory_;
  Session session_;
  const Case& case_ = session_.description();
  const Simulations& simulations_ = session_.simulations();
  std::vector<std::unique_ptr<Reference>> references_;
  std::unique_ptr<Recorder> recorder_;
};

} // namespace diphase
