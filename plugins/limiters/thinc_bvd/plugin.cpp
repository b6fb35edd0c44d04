// MUSCL-THINC/QQ-BVD: Wakimura et al., §III A. For each variable, a cell takes whichever of two reconstructions
// leaves the smaller jumps across its faces, (25) to (28).
#include "thinc.hpp"

#include "common/references.hpp"

#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/capabilities/reconstruction.hpp>
#include <diphase/limiter.hpp>

namespace diphase {
namespace {

/// Over all ranks, since they exchange face states.
int most_sides(const Mesh& mesh) {
  std::size_t most = 0;
  for (const Shape shape : mesh.elements().shapes) {
    most = std::max(most, traits_of(shape).sides.size());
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

template <int Dim>
class BoundaryVariation final : public MeshReconstruction {
public:
  BoundaryVariation(const Mesh& mesh, const Model& model, std::unique_ptr<MeshReconstruction> smooth, double beta)
      : cells_(mesh.elements().cells), flow_(model.find<FlowVariables>()), width_(model.width()),
        peers_(peers_by_unit(model.variables().primitive)), sides_(most_sides(mesh)), smooth_(std::move(smooth)),
        thinc_(mesh, width_, sides_, beta), smooth_faces_(cells_.size(), sides_ * width_),
        sharp_faces_(cells_.size(), sides_ * width_), is_sharp_(cells_.size(), width_),
        misfits_(cells_.owned(), width_), smooth_totals_(cells_.owned(), width_),
        across_(cells_.owned(), [&](Index cell) { return faces_of(mesh, cell); }) {}

  /// The choice in a ghost would need a third layer of them, so its owner sends it.
  void reconstruct(ConstBatch states, Batch face_states) override {
    smooth_->reconstruct(states, smooth_faces_);
    find_misfits(states);
    thinc_.reconstruct(states, smooth_faces_, misfits_, sharp_faces_);
    cells_.update_ghosts(sharp_faces_);
    for (Index first = 0; first < cells_.owned(); first += lanes) {
      for (int variable = 0; variable < width_; ++variable) {
        const Mask is_sharp =
            variation(sharp_faces_, variable, first).total < load(smooth_totals_[variable] + first);
        store(is_sharp_[variable] + first, select(is_sharp, 1.0, 0.0));
      }
    }
    cells_.update_ghosts(is_sharp_);
    for (int component = 0; component < std::min(face_states.width(), sides_ * width_); ++component) {
      transform<Pack, Pack, Pack>(
          face_states.slice(0, cells_.near()).components(component, 1),
          [](const Pack& is_sharp, const Pack& sharp, const Pack& smooth) {
            return select(is_sharp > 0.0, sharp, smooth);
          },
          is_sharp_.view().components(component % width_, 1), sharp_faces_.view().components(component, 1),
          smooth_faces_.view().components(component, 1));
    }
  }

private:
  /// One that is mere round-off counts as zero.
  void find_misfits(ConstBatch states) {
    constexpr double round_off = 1e-14;
    for (Index first = 0; first < cells_.owned(); first += lanes) {
      for (int variable = 0; variable < width_; ++variable) {
        Pack size(0.0);
        for (const int peer : peers_[variable]) {
          size = max(size, abs(load(states[peer] + first)));
        }
        const Variation smooth = variation(smooth_faces_, variable, first);
        store(smooth_totals_[variable] + first, smooth.total);
        store(misfits_[variable] + first, select(smooth.largest > round_off * size, smooth.largest, 0.0));
      }
      if (flow_ != nullptr) {
        spare_expansions(states, first);
      }
    }
  }

  /// A tanh would hold the head of a fan together as a jump, against the entropy condition. So where the fluid
  /// expands, velocity and pressure keep their slopes.
  void spare_expansions(ConstBatch states, Index first) {
    const auto mean = load<Vector<Pack, Dim>>(states.components(flow_->velocity, Dim), first);
    Pack divergence(0.0);
    int component = flow_->velocity;
    for (const auto& face : across_[first]) {
      divergence +=
          dot(face.fit, load<Vector<Pack, Dim>>(smooth_faces_.view().components(component, Dim), first) - mean);
      component += width_;
    }
    for (int k = 0; k <= Dim; ++k) {
      double* misfit = misfits_[k < Dim ? flow_->velocity + k : flow_->pressure] + first;
      store(misfit, select(divergence >= 0.0, 0.0, load(misfit)));
    }
  }

  /// For each side, its area, its outward area as `fit`, and where the state on its other side lies. A boundary has
  /// no weight.
  [[nodiscard]] Terms faces_of(const Mesh& mesh, Index cell) const {
    const Connectivity& connectivity = mesh.connectivity();
    Terms terms;
    for (const Index face : connectivity.cell_faces[cell]) {
      Term& term = terms.emplace_back();
      if (face >= connectivity.boundary_face_count) {
        const Index other = connectivity.across(face, cell);
        const auto faces = connectivity.cell_faces[other];
        const auto side = static_cast<int>(std::ranges::find(faces, face) - faces.begin());
        term = {static_cast<Index>(smooth_faces_[side * width_] - smooth_faces_[0]) + other,
                connectivity.faces[face].area};
      }
      const Face& geometry = connectivity.faces[face];
      term.fit = (geometry.cells[0] == cell ? geometry.area : -geometry.area) * geometry.normal;
    }
    return terms;
  }

  struct Variation {
    Pack total;   ///< (27)
    Pack largest; ///< Across any one face.
  };

  [[nodiscard, gnu::flatten]] Variation variation(const ConstBatch faces, int variable, Index first) const {
    Variation result{0.0, 0.0};
    int component = variable;
    for (const auto& face : across_[first]) {
      const Pack jump =
          select(face.weight > 0.0, abs(load(faces[component] + first) - face.target.gather(faces[variable])), 0.0);
      result = {result.total + face.weight * jump, max(result.largest, jump)};
      component += width_;
    }
    return result;
  }

  const Ownership& cells_;
  const FlowVariables* flow_;
  int width_;
  std::vector<std::vector<int>> peers_;
  int sides_;
  std::unique_ptr<MeshReconstruction> smooth_;
  Thinc<Dim> thinc_;
  Buffer smooth_faces_;
  Buffer sharp_faces_;
  Buffer is_sharp_;
  Buffer misfits_;
  Buffer smooth_totals_;
  PackedTerms<Dim> across_;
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
    offer<Reconstruction>(std::make_shared<ThincBvdReconstruction>(options, context));
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, ThincBvd>(
      {.name = "thinc-bvd",
       .summary = "Keeps interfaces a few cells wide, with a tanh profile wherever that fits better than a slope.",
       .reference = references::wakimura,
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
       .needs = {{Kind::limiter, Reconstruction::name}},
       .claims = {.bounded = true, .order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
