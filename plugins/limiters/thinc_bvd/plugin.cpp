// MUSCL-THINC/QQ-BVD: Wakimura et al., §III A. For each variable, a cell takes whichever of two reconstructions
// leaves the smaller jumps across its faces, (25) to (28).
#include "thinc.hpp"

#include "common/limiting/two_phase_slopes.hpp"
#include "common/options/citations.hpp"

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/capabilities/reconstruction.hpp>
#include <diphase/limiter.hpp>
#include <diphase/pointwise/flow_packs.hpp>

#include <numeric>

namespace diphase {
namespace {

/// Over all ranks, since they exchange face states.
int most_sides(const Mesh& mesh) {
  std::size_t most = 0;
  for (const Shape shape : mesh.elements().shapes) {
    most = std::max(most, traits_of(shape).sides.size());
  }
  for (const SplitSide& split : mesh.connectivity().split_sides) {
    if (split.cell < mesh.elements().cells.near()) {
      most = std::max(most, mesh.connectivity().cell_faces[split.cell].size());
    }
  }
  return static_cast<int>(ranks::max(static_cast<double>(most)));
}

/// For each component, those with the same unit.
std::vector<std::vector<int>> peers_by_unit(const Layout& layout) {
  std::vector<std::vector<int>> peers(layout.width());
  for (int a = 0; a < layout.width(); ++a) {
    for (int b = 0; b < layout.width(); ++b) {
      if (layout.quantity_of(a).unit == layout.quantity_of(b).unit) {
        peers[a].push_back(b);
      }
    }
  }
  return peers;
}

/// For each batch of near cells, the batches of owned cells whose last neighbour lies in it. Those are then still
/// in cache.
Adjacency surrounded_batches(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  Adjacency last_neighbours;
  for_each_batch(mesh.cell_count(), [&](Index first, Index count) {
    Index last = first;
    for (Index cell = first; cell < first + count; ++cell) {
      for (const Index face : connectivity.cell_faces[cell]) {
        last = std::max(last, std::ranges::max(connectivity.face_cells[face]));
      }
    }
    last_neighbours.add_row(std::array{last / batch_size});
  });
  return last_neighbours.transposed((mesh.elements().cells.near() - 1) / batch_size + 1);
}

template <int Dim>
class BoundaryVariation final : public MeshReconstruction {
public:
  BoundaryVariation(const Mesh& mesh, const Model& model, std::unique_ptr<MeshReconstruction> smooth, double beta)
      : model_(model), cells_(mesh.elements().cells), flow_(model.find<FlowVariables>()), width_(model.width()),
        peers_(peers_by_unit(model.variables().primitive)), sides_(most_sides(mesh)), smooth_(std::move(smooth)),
        thinc_(mesh, width_, sides_, beta), faces_(cells_.size(), sides_ * width_), means_(batch_size, width_),
        sizes_(batch_size, width_), cones_(batch_size, Dim + 1),
        outward_areas_(cells_.owned(), [&](Index cell) { return outward_areas(mesh, cell); }),
        surrounded_(surrounded_batches(mesh)) {
    for (Index first = 0; first < cells_.owned(); first += lanes) {
      for (int side = 0; side < sides_; ++side) {
        const auto term = [&](Index lane) {
          return across(mesh, std::min(first + lane, cells_.owned() - 1), side);
        };
        areas_.push_back(make_pack([&](Index lane) { return term(lane).weight; }));
        across_.emplace_back([&](Index lane) { return term(lane).target; });
      }
    }
  }

  /// All cells start with slopes. Those that may hold a jump try the tanh, and go back where it does no better. The
  /// choice in a ghost would need a third layer of them, so its owner sends the result.
  void prepare(const PointTable& states) override {
    smooth_->prepare(states);
    trials_.clear();
    for_each_batch(cells_.near(), [&](Index first, Index count) {
      smooth_->reconstruct(states, first, faces_.view().slice(first, count));
      for (const Index batch : surrounded_[first / batch_size]) {
        const Index start = batch * batch_size;
        find_trials(start, states.read(start, means_.first(std::min(batch_size, cells_.owned() - start))));
      }
    });
    try_tanh(states);
    cells_.update_ghosts(faces_);
    choose();
    cells_.update_ghosts(faces_);
  }

  void reconstruct(const PointTable& /*states*/, Index first, Batch face_states) override {
    copy(
        faces_.view().slice(first, face_states.size()).components(0, std::min(face_states.width(), faces_.width())),
        face_states);
  }

private:
  /// No choice hangs on less than this share of a variable's size: ties are common, and go to the slope.
  static constexpr double round_off = 1e-12;

  /// One variable of a pack of cells.
  struct Trial {
    Pack mean;
    Pack misfit; ///< The largest jump that the slope leaves.
    Pack total_to_beat;
    Mask is_sharp;
    Index first;
    int variable;
  };

  struct Variation {
    Pack total;   ///< (27)
    Pack largest; ///< Across any one face.
    Pack spread;  ///< Of the cell's own face values.
  };

  /// The area of a side, and where the state on its other side lies. A boundary has no weight.
  [[nodiscard]] Term across(const Mesh& mesh, Index cell, int side) const {
    const Connectivity& connectivity = mesh.connectivity();
    const auto faces = connectivity.cell_faces[cell];
    if (side >= std::ssize(faces) || faces[side] < connectivity.boundary_face_count) {
      return {};
    }
    const Index other = connectivity.across(faces[side], cell);
    return {static_cast<Index>(faces_[connectivity.side_of(faces[side], other) * width_] - faces_[0]) + other,
            connectivity.face(faces[side]).area};
  }

  [[nodiscard]] double* face_values(int side, int variable, Index first) {
    return faces_[side * width_ + variable] + first;
  }

  [[nodiscard]] Variation variation(int variable, Index first) {
    Variation result{0.0, 0.0, 0.0};
    const Pack reference = load(face_values(0, variable, first));
    for (int side = 0; side < sides_; ++side) {
      const std::size_t entry = first / lanes * sides_ + side;
      const Pack own = load(face_values(side, variable, first));
      const Pack jump = select(areas_[entry] > 0.0, abs(own - across_[entry].gather(faces_[variable])), 0.0);
      result = {result.total + areas_[entry] * jump, max(result.largest, jump),
                max(result.spread, select(areas_[entry] > 0.0, abs(own - reference), 0.0))};
    }
    return result;
  }

  /// What round-off is measured against: the largest variable with the same unit. Velocity and pressure may be
  /// zero, so they take c and rho c^2.
  void find_sizes(const ConstBatch means) {
    for (int variable = 0; variable < width_; ++variable) {
      store_exactly(sizes_[variable], means.size(), [&, peers = std::span(peers_[variable])](Index i) {
        Pack size(0.0);
        for (const int peer : peers) {
          size = max(size, abs(load(means[peer] + i)));
        }
        return size;
      });
    }
    if (flow_ == nullptr) {
      return;
    }
    const Batch states = unscaled_.first(means.size());
    copy(means, states);
    scaling_.restore(states);
    for (int k = 0; k < 2 && scaling_.is_active(); ++k) {
      store_exactly(sizes_[k], means.size(), [&](Index i) {
        return total_mass(*flow_, states, i) / scaling_.divisor(k, load(states[flow_->pressure] + i));
      });
    }
    model_.wave_cones(states, cones_.first(means.size()));
    for (Index i = 0; i < means.size(); i += lanes) {
      const Pack sound_speed = load(cones_[Dim] + i);
      for (int axis = 0; axis < Dim; ++axis) {
        store(sizes_[flow_->velocity + axis] + i, max(sound_speed, load(sizes_[flow_->velocity + axis] + i)));
      }
      store(sizes_[flow_->pressure] + i, total_mass(*flow_, states, i) * sound_speed * sound_speed);
    }
  }

  /// A misfit counts as none if it is mere round-off. Or if it is small even beside the spread of the face values,
  /// which lie within the bounds that Thinc would first have to find.
  [[gnu::flatten]] void find_trials(Index start, const ConstBatch means) {
    find_sizes(means);
    for (Index i = 0; i < means.size(); i += lanes) {
      const Pack* areas = &areas_[(start + i) / lanes * sides_];
      const Pack perimeter = std::accumulate(areas, areas + sides_, Pack(0.0));
      for (int variable = 0; variable < width_; ++variable) {
        const Pack noise = round_off * load(sizes_[variable] + i);
        const Variation smooth = variation(variable, start + i);
        Mask misfits =
            smooth.largest > max(noise, Thinc<Dim>::least_misfit * smooth.spread) && first_lanes(means.size() - i);
        if (any(misfits) && is_acoustic(variable)) {
          const Pack least_inflow = round_off * load(sizes_[flow_->velocity] + i) * perimeter;
          misfits = misfits && outflow(means.slice(i, lanes), start + i) < -least_inflow;
        }
        if (any(misfits)) {
          trials_.push_back({load(means[variable] + i), select(misfits, smooth.largest, 0.0),
                             smooth.total - noise * perimeter, Mask(false), start + i, variable});
        }
      }
    }
  }

  // A tanh would hold the head of a fan together as a jump, against the entropy condition. So where the fluid
  // expands, velocity and pressure keep their slopes.

  [[nodiscard]] bool is_acoustic(int variable) const {
    return flow_ != nullptr &&
           (variable == flow_->pressure || (variable >= flow_->velocity && variable < flow_->velocity + Dim));
  }

  [[nodiscard]] Pack outflow(ConstBatch means, Index first) const {
    const auto mean = load<Vector<Pack, Dim>>(means.components(flow_->velocity, Dim), 0);
    Pack divergence(0.0);
    int component = flow_->velocity;
    for (const auto& face : outward_areas_[first]) {
      divergence += dot(face.fit, load<Vector<Pack, Dim>>(faces_.view().components(component, Dim), first) - mean);
      component += width_;
    }
    return divergence;
  }

  /// Keeps the trials that change a face, with the values that those had.
  void try_tanh(const PointTable& states) {
    thinc_.forget();
    smooth_faces_.clear();
    std::size_t kept = 0;
    std::vector<Pack> values(sides_);
    for (const Trial& trial : trials_) {
      for (int side = 0; side < sides_; ++side) {
        values[side] = load(face_values(side, trial.variable, trial.first));
      }
      if (thinc_.sharpen(states, trial.variable, trial.first, trial.mean, trial.misfit, values)) {
        for (int side = 0; side < sides_; ++side) {
          smooth_faces_.push_back(load(face_values(side, trial.variable, trial.first)));
          store(face_values(side, trial.variable, trial.first), values[side]);
        }
        trials_[kept++] = trial;
      }
    }
    trials_.resize(kept);
  }

  [[gnu::flatten]] void choose() {
    for (Trial& trial : trials_) {
      trial.is_sharp = variation(trial.variable, trial.first).total < trial.total_to_beat;
    }
    const Pack* smooth = smooth_faces_.data();
    for (const Trial& trial : trials_) {
      for (int side = 0; side < sides_; ++side) {
        double* values = face_values(side, trial.variable, trial.first);
        store(values, select(trial.is_sharp, load(values), *smooth++));
      }
    }
  }

  const Model& model_;
  const Ownership& cells_;
  const FlowVariables* flow_;
  int width_;
  std::vector<std::vector<int>> peers_;
  int sides_;
  std::unique_ptr<MeshReconstruction> smooth_;
  Thinc<Dim> thinc_;
  Buffer faces_;
  // Of one batch.
  Buffer means_;
  Buffer sizes_;
  Buffer cones_;
  Buffer unscaled_{batch_size, width_};
  MassScaling scaling_{model_}; ///< The states arrive so scaled.

  std::vector<Trial> trials_;
  std::vector<Pack> smooth_faces_; ///< Of each trial, side after side.
  PackedTerms<Dim> outward_areas_;
  Adjacency surrounded_;
  // For each pack of owned cells, side after side.
  std::vector<Pack> areas_;
  std::vector<PackIndex> across_;
};

class ThincBvdReconstruction final : public Reconstruction {
public:
  ThincBvdReconstruction(const Options& options, const Limiter::Context& context)
      : limiter_(options.plugin("smooth").create<Limiter>(context)), smooth_(limiter_->require<Reconstruction>()),
        model_(context.model), beta_(options.real("beta")) {}

  [[nodiscard]] std::unique_ptr<GridReconstruction> on_grid(const Grid& /*grid*/, int /*width*/) const override {
    return nullptr;
  }

  [[nodiscard]] std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const override {
    return with_dimension(mesh.dimension(), [&](auto dimension) -> std::unique_ptr<MeshReconstruction> {
      return std::make_unique<BoundaryVariation<dimension()>>(mesh, model_, smooth_.on_mesh(mesh, width), beta_);
    });
  }

private:
  std::shared_ptr<const Limiter> limiter_;
  const Reconstruction& smooth_;
  const Model& model_;
  double beta_;
};

class ThincBvd final : public Limiter {
public:
  ThincBvd(const Options& options, const Context& context) {
    const auto own = std::make_shared<ThincBvdReconstruction>(options, context);
    const MassScaling scaling(context.model);
    offer<Reconstruction>(scaling.is_active() ? with_isothermal_masses(own, scaling) : own);
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, ThincBvd>(
      {.name = "thinc-bvd",
       .summary = "Keeps interfaces a few cells wide, with a tanh profile wherever that fits better than a slope.",
       .reference = citations::wakimura,
       .options = {{.name = "beta",
                    .default_value = 1.8,
                    .range = {0.0, 3.0, true},
                    .help = "The steepness of the tanh, over one cell."},
                   {.name = "smooth",
                    .type = Option::Type::plugin,
                    .default_value = "mlp",
                    .kind = Kind::limiter,
                    .help = "The other candidate."}},
       .offers = {Reconstruction::name},
       .needs = {{Kind::limiter, Reconstruction::name}, {Kind::scheme, WideStencils::name}},
       .claims = {.bounded = true, .order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
