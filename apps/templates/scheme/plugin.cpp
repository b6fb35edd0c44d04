// First-order finite volumes with Rusanov's flux and Euler's method, for any conservative model and any mesh.
#include "common/flow/rusanov.hpp"
#include "common/stepping/boundary_sites.hpp"
#include "common/stepping/cell_unknowns.hpp"
#include "common/stepping/sampling.hpp"
#include "common/stepping/wave_speeds.hpp"

#include <diphase/scheme.hpp>

namespace {

using namespace diphase;

class MyScheme final : public Scheme {
public:
  MyScheme(const Options& options, const Context& context)
      : mesh_(context.mesh), links_(mesh_.connectivity()), faces_(links_.faces(links_.face_count())),
        cells_(mesh_.elements().cells), model_(context.model), cfl_(options.real("cfl")),
        sites_(boundary_face_sites(links_), context.boundaries, mesh_.dimension()), riemann_(model_),
        survey_(model_), state_(context.registry.add_state("conserved", cells_, model_.width())),
        next_(cells_.size(), model_.width()), inverse_lengths_(cells_.owned(), 1),
        normals_(links_.face_count(), mesh_.dimension()), left_(normals_.size(), model_.width()),
        right_(normals_.size(), model_.width()), fluxes_(normals_.size(), model_.width()) {
    if (!model_.variables().products.empty()) {
      throw InputError("it does not take models with non-conservative products.");
    }
    for (Index face = 0; face < normals_.size(); ++face) {
      set_point(normals_, face, faces_[face].normal);
    }
    for (Index cell = 0; cell < cells_.owned(); ++cell) {
      for (const Index face : links_.cell_faces[cell]) {
        inverse_lengths_[0][cell] += 0.5 * faces_[face].area / links_.volumes[cell];
      }
    }
  }

  void initialise(const PointFunction& initial_state) override {
    const auto centre = [&](Index cell, std::vector<Sample>& samples) {
      samples.push_back({links_.centres[cell], 1.0});
    };
    sample_initial_state(model_, initial_state, centre, unknowns().conserved);
  }

  [[nodiscard]] Unknowns unknowns() override { return cell_unknowns(mesh_, state_); }
  [[nodiscard]] int stages() const override { return 1; }

  [[nodiscard]] double time_step(double /*time*/) override {
    return cfl_ * ranks::min(survey_.crossing_time(unknowns().conserved, inverse_lengths_[0]));
  }

  std::vector<double> advance(Interval step, const StageHook& after_stage) override {
    cells_.update_ghosts(state_);
    find_fluxes(step.start);

    std::vector<double> outflow(mesh_.boundary_names().size() * model_.width(), 0.0);
    copy(state_, next_);
    for (Index cell = 0; cell < cells_.owned(); ++cell) {
      for (const Index number : links_.cell_faces[cell]) {
        const Face& face = faces_[number];
        for (int variable = 0; variable < model_.width(); ++variable) {
          const double amount = step.duration * face.area * fluxes_[variable][number];
          next_[variable][cell] -= (face.cells[0] == cell ? amount : -amount) / links_.volumes[cell];
          if (face.boundary != no_boundary) {
            outflow[face.boundary * model_.width() + variable] += amount;
          }
        }
      }
    }

    const Unknowns result = cell_unknowns(mesh_, next_);
    reject_step_if_inadmissible(model_, result);
    if (after_stage) {
      after_stage(StageEnd::of(step), result);
    }
    std::swap(state_, next_);
    return outflow;
  }

  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) override {
    evaluate_at(function, state_, cells, means);
  }

private:
  /// The faces on boundaries come first.
  void find_fluxes(double time) {
    const Batch primitive = next_;
    const Index boundary_count = links_.boundary_face_count;
    model_.to_primitive(state_, primitive);
    for (Index face = 0; face < left_.size(); ++face) {
      copy_point(primitive, faces_[face].cells[0], left_, face);
    }
    const ConstBatch inside = left_.first(boundary_count);
    ranks::together([&] { sites_.outer_states(time, inside, inside, right_.first(boundary_count)); });
    for (Index face = boundary_count; face < right_.size(); ++face) {
      copy_point(primitive, faces_[face].cells[1], right_, face);
    }
    riemann_.evaluate(left_, right_, normals_, fluxes_);
  }

  const Mesh& mesh_;
  const Connectivity& links_;
  std::vector<Face> faces_;
  const Ownership& cells_;
  const Model& model_;
  double cfl_;
  BoundarySites sites_;
  RusanovFlux riemann_;
  WaveSurvey survey_;
  Buffer& state_;
  Buffer next_;
  Buffer inverse_lengths_;
  Buffer normals_;
  Buffer left_;
  Buffer right_;
  Buffer fluxes_;
};

std::vector<Plugin> plugins() {
  return {declare<Scheme, MyScheme>(
      {.name = "@NAME@",
       .summary = "First-order finite volumes.",
       .options = {{.name = "cfl", .default_value = 0.9, .range = {0.0, 1.0, true}, .help = "The Courant number."}},
       .claims = {.conservative = true, .order = 1}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
