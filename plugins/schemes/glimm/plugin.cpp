// Glimm's random choice method. Each cell takes one state from the exact solutions of the Riemann problems on its
// faces. Nothing is averaged, so jumps stay sharp and keep the model's own jump relations. Totals are kept only
// on average.
#include "common/exact/random_choice.hpp"
#include "common/options/citations.hpp"
#include "common/stepping/boundary_sites.hpp"
#include "common/stepping/cell_unknowns.hpp"
#include "common/stepping/sampling.hpp"
#include "common/stepping/wave_speeds.hpp"

#include <diphase/riemann_solution.hpp>

namespace diphase {
namespace {

class Glimm final : public Scheme {
public:
  Glimm(const Options& options, const Context& context)
      : mesh_(context.mesh), model_(context.model), cells_(mesh_.elements().cells), choice_(context, cells_),
        connectivity_(mesh_.connectivity()), cfl_(options.real("cfl")),
        sites_(boundary_face_sites(connectivity_), context.boundaries, 1), survey_(model_),
        state_(context.registry.add_state("conserved", cells_, model_.width())),
        next_(cells_.size(), model_.width()),
        primitive_(cells_.size() + connectivity_.boundary_face_count, model_.width()),
        inner_(connectivity_.boundary_face_count, model_.width()), inverse_lengths_(cells_.owned(), 1) {
    for (Index cell = 0; cell < cells_.owned(); ++cell) {
      RandomChoice::Span& span = spans_.emplace_back(RandomChoice::Span{{}, connectivity_.volumes[cell]});
      for (const Index face : connectivity_.cell_faces[cell]) {
        const bool is_above = connectivity_.face(face).centre[0] > connectivity_.centres[cell][0];
        span.neighbours[is_above ? 1 : 0] = connectivity_.across(face, cell);
      }
      inverse_lengths_[0][cell] = 1.0 / span.length;
    }
  }

  /// From the centres, since a mean across a jump would be a third state.
  void initialise(const PointFunction& initial_state) override {
    const auto centre = [&](Index cell, std::vector<Sample>& samples) {
      samples.push_back({connectivity_.centres[cell], 1.0});
    };
    sample_initial_state(model_, initial_state, centre, unknowns().conserved);
    choice_.check_model(unknowns().conserved);
  }

  [[nodiscard]] Unknowns unknowns() override { return cell_unknowns(mesh_, state_); }
  [[nodiscard]] int stages() const override { return 1; }
  [[nodiscard]] bool is_conservative() const override { return false; }

  [[nodiscard]] double time_step(double /*time*/) override {
    return cfl_ * ranks::min(survey_.crossing_time(unknowns().conserved, inverse_lengths_[0]));
  }

  std::vector<double> advance(Interval step, const StageHook& after_stage) override {
    cells_.update_ghosts(state_);
    model_.to_primitive(state_, primitive_.first(cells_.size()));
    copy(state_, next_);
    std::vector<double> outflow;
    ranks::together([&] {
      outflow = apply_boundaries(step);
      for (Index cell = 0; cell < cells_.owned(); ++cell) {
        choice_.update(primitive_, cell, spans_[cell], step.duration, next_);
      }
    });
    const Unknowns result = cell_unknowns(mesh_, next_);
    reject_step_if_inadmissible(model_, result);
    if (after_stage) {
      after_stage(StageEnd::of(step), result);
    }
    std::swap(state_, next_);
    choice_.next();
    return outflow;
  }

  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override {
    evaluate_at(function, state_, cells, means);
  }

private:
  /// Sets the states outside, and returns what the exact solution carries through the boundaries.
  std::vector<double> apply_boundaries(Interval step) {
    for (Index face = 0; face < inner_.size(); ++face) {
      copy_point(primitive_, connectivity_.face_cells[face][0], inner_, face);
    }
    const Batch outer = primitive_.view().slice(cells_.size(), inner_.size());
    sites_.outer_states(step.start, inner_, inner_, outer);

    std::vector<double> outflow(mesh_.boundary_names().size() * model_.width(), 0.0);
    Buffer flux(1, model_.flux_width());
    for (Index number = 0; number < inner_.size(); ++number) {
      const Face face = connectivity_.face(number);
      std::array states{values_at(inner_, number), values_at(outer, number)};
      if (face.normal[0] < 0.0) {
        std::swap(states[0], states[1]);
      }
      model_.fluxes(as_batch(RiemannSolution(model_, states, 0).at(0.0)), flux);
      for (int variable = 0; variable < model_.width() && face.cells[0] < cells_.owned(); ++variable) {
        outflow[face.boundary * model_.width() + variable] += step.duration * face.normal[0] * flux[variable][0];
      }
    }
    return outflow;
  }

  const Mesh& mesh_;
  const Model& model_;
  const Ownership& cells_;
  RandomChoice choice_;
  const Connectivity& connectivity_;
  double cfl_;
  BoundarySites sites_;
  WaveSurvey survey_;
  Buffer& state_;
  Buffer next_;
  Buffer primitive_; ///< Of the cells, and then outside each boundary face.
  Buffer inner_;
  Buffer inverse_lengths_;
  std::vector<RandomChoice::Span> spans_;
};

std::vector<Plugin> plugins() {
  return {declare<Scheme, Glimm>(
      {.name = "glimm",
       .summary = "Samples exact Riemann solutions in 1D. Shocks are exact and sharp, but smooth flow is noisy.",
       .reference = citations::bacigaluppi_kapila,
       .options =
           {{.name = "cfl", .default_value = 0.45, .range = {0.0, 0.5, true}, .help = "The Courant number."}},
       .needs = {{Kind::model, WaveCurves::name}, {Kind::model, FlowVariables::name}}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
