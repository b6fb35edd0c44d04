// The setting in which a plugin is tried: its own trial, laid over library/trial.toml.
#pragma once

#include "engine/case/toml_text.hpp"
#include "examiner.hpp"

#include <diphase/mesh.hpp>
#include <diphase/model.hpp>

namespace diphase::conformance {

class Trial {
public:
  /// Throws InputError.
  Trial(std::shared_ptr<const Plugin> plugin, const std::string& text, const ConformanceRequest& request);

  [[nodiscard]] const ConformanceRequest& request() const { return request_; }
  [[nodiscard]] const toml::table& document() const { return document_; }
  /// Whether the plugin or the command line gave a key.
  [[nodiscard]] bool gives(std::string_view key) const { return given_.contains(key); }
  /// The tables of a list.
  [[nodiscard]] std::vector<toml::table> tables(std::string_view key) const;
  /// Those of `meshes` or `waves` that have one of the trial's dimensions.
  [[nodiscard]] std::vector<toml::table> stages(std::string_view key) const;

  /// The plugin with the trial's options.
  [[nodiscard]] Choice choice() const;

  /// A case on the mesh of a stage. It uses the plugin, if that is a model or a scheme.
  [[nodiscard]] toml::table case_document(const toml::table& stage, const std::vector<toml::table>& initial) const;
  [[nodiscard]] Case read(const toml::table& case_document) const;

private:
  std::shared_ptr<const Plugin> plugin_;
  ConformanceRequest request_;
  toml::table given_;
  toml::table document_;
};

/// A mesh, a model and some admissible states, for the checks that call a plugin directly.
class Bench {
public:
  /// Throws InputError.
  Bench(const Trial& trial, const toml::table& stage, Examiner& examiner);

  Case description;
  std::shared_ptr<const MeshSource> mesh_source;
  Mesh mesh;
  std::vector<Phase> phases;
  std::shared_ptr<const Model> model;
  Layout flux_layout; ///< The conserved variables, and then the auxiliary ones.
  /// The trial's states and mixtures of them, most with vectors up to about the speed of their waves.
  Buffer primitive;
  Buffer conserved;

  [[nodiscard]] Index size() const { return primitive.size(); }
  [[nodiscard]] std::string state(Index point) const;
  /// One of the model's calls, into a new buffer.
  [[nodiscard]] Buffer call(void (Model::*kernel)(ConstBatch, Batch) const, ConstBatch input, int width) const;
  /// The flux along a direction for each point.
  [[nodiscard]] Buffer flux(ConstBatch states, ConstBatch directions) const;
  /// The size of each of `flux_layout`, and the speed of the fastest wave, against which errors are judged.
  [[nodiscard]] double scale(int variable, Index point) const { return scales_[variable][point]; }
  [[nodiscard]] double speed(Index point) const { return scales_[flux_layout.width()][point]; }
  /// The centres of cells.
  [[nodiscard]] Buffer positions() const;

  /// `what` names the conserved states, which stem from the bench's own.
  void expect_admissible(ConstBatch states, const std::string& what) const;

private:
  [[nodiscard]] Buffer given_states() const;
  void find_scales();

  Buffer scales_;
};

/// Calls `examine` with a bench for each of the trial's meshes that the plugins accept.
void for_each_bench(const Trial& trial, Examiner& examiner, const std::function<void(const Bench&)>& examine);

// The checks of each kind.
void examine_eos(const Trial& trial, Examiner& examiner);
void examine_model(const Trial& trial, Examiner& examiner);
void examine_scheme(const Trial& trial, Examiner& examiner);
void examine_limiter(const Trial& trial, Examiner& examiner);
void examine_flux(const Trial& trial, Examiner& examiner);
void examine_source(const Trial& trial, Examiner& examiner);
void examine_splitting(const Trial& trial, Examiner& examiner);
void examine_boundary(const Trial& trial, Examiner& examiner);

} // namespace diphase::conformance
