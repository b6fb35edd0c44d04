#include "common/limiting/two_phase_slopes.hpp"

namespace diphase {
namespace {

/// Keeps a share of the step from a mean to a face.
void flatten(const Pack& share, const Pack& mean, double* face) {
  store(face, select(share < 1.0, mean + share * (load(face) - mean), load(face)));
}

class FlattenedOnGrid final : public GridReconstruction {
public:
  FlattenedOnGrid(std::unique_ptr<GridReconstruction> inner, const FlowVariables& flow)
      : inner_(std::move(inner)), flow_(flow) {}

  void reconstruct(const GridStencil& stencil, const GridFaces& faces) override {
    inner_->reconstruct(stencil, faces);
    with_dimension(stencil.dimension, [&](auto dimension) { flatten_run<dimension()>(stencil, faces); });
  }

private:
  template <int Dim>
  [[gnu::flatten]] void flatten_run(const GridStencil& stencil, const GridFaces& faces) {
    const Index count = stencil.cells.size();
    const auto density = [first = stencil.cells[flow_.masses[0]], second = stencil.cells[flow_.masses[1]]](
                             std::ptrdiff_t place) { return load(first + place) + load(second + place); };
    const auto around = [offsets = stencil.offsets](int axis, std::ptrdiff_t place, const auto& value) {
      return axis < Dim ? min(value(place), min(value(place + offsets[axis][0]), value(place + offsets[axis][1])))
                        : value(place);
    };
    // Across the run first, from the cell before it to the one after.
    across_.resize(std::max<std::size_t>(across_.size(), count + 2 + 2 * max_lanes));
    double* across = across_.data() + 1;
    for (Index i = -1; i <= count; i += lanes) {
      store(across + i, around(2, i, [&](std::ptrdiff_t place) { return around(1, place, density); }));
    }
    for (Index i = 0; i < count; i += lanes) {
      const Pack lightest = min(load(across + i), min(load(across + i - 1), load(across + i + 1)));
      if (!any(largest_smooth_density_ratio * lightest < density(i))) {
        continue;
      }
      const Pack share = velocity_slope_share(density(i), lightest);
      for (int k = flow_.velocity; k < flow_.velocity + Dim; ++k) {
        for (int face = 0; face < 2 * Dim; ++face) {
          flatten(share, load(stencil.cells[k] + i), faces[face / 2][face % 2][k] + i);
        }
      }
    }
  }

  std::unique_ptr<GridReconstruction> inner_;
  const FlowVariables& flow_;
  std::vector<double> across_;
};

class FlattenedOnMesh final : public MeshReconstruction {
public:
  FlattenedOnMesh(std::unique_ptr<MeshReconstruction> inner, const FlowVariables& flow, const Mesh& mesh)
      : inner_(std::move(inner)), flow_(flow), mesh_(mesh) {}

  void prepare(const PointTable& states) override {
    inner_->prepare(states);
    densities_.resize(states.size() + max_lanes);
    double lightest = HUGE_VAL;
    double heaviest = 0.0;
    for (Index row = 0; row < states.size(); ++row) {
      densities_[row] = states.row(row)[flow_.masses[0]] + states.row(row)[flow_.masses[1]];
      lightest = min(lightest, densities_[row]);
      heaviest = max(heaviest, densities_[row]);
    }
    has_contrast_ = largest_smooth_density_ratio * lightest < heaviest;
    if (has_contrast_) {
      find_lightest_at_vertices();
    }
  }

  void reconstruct(const PointTable& states, Index first, Batch face_states) override {
    inner_->reconstruct(states, first, face_states);
    for (Index i = 0; i < face_states.size() && has_contrast_; i += lanes) {
      const Pack lightest = make_pack(
          [&](Index lane) { return lightest_around(first + std::min(i + lane, face_states.size() - 1)); });
      const Pack share = velocity_slope_share(load(&densities_[first + i]), lightest);
      for (int k = flow_.velocity; k < flow_.velocity + mesh_.dimension() && any(share < 1.0); ++k) {
        const Pack mean = make_pack([&](Index lane) { return states.row(first + i + lane)[k]; });
        for (int component = k; component < face_states.width(); component += states.width()) {
          flatten(share, mean, face_states[component] + i);
        }
      }
    }
  }

private:
  void find_lightest_at_vertices() {
    const Connectivity& connectivity = mesh_.connectivity();
    lightest_.resize(connectivity.vertex_cells.size());
    for (Index vertex = 0; vertex < std::ssize(lightest_); ++vertex) {
      lightest_[vertex] = least_of(densities_, connectivity.vertex_cells[vertex]);
    }
    for (Index face = 0; face < connectivity.boundary_face_count; ++face) {
      for (const Index vertex : connectivity.face_vertices(face)) {
        lightest_[vertex] = min(lightest_[vertex], densities_[connectivity.across(face, no_index)]);
      }
    }
  }

  [[nodiscard]] double lightest_around(Index cell) const {
    return least_of(lightest_, mesh_.elements().cell_vertices[cell]);
  }

  static double least_of(const std::vector<double>& values, std::span<const Index> places) {
    double least = HUGE_VAL;
    for (const Index place : places) {
      least = min(least, values[place]);
    }
    return least;
  }

  std::unique_ptr<MeshReconstruction> inner_;
  const FlowVariables& flow_;
  const Mesh& mesh_;
  bool has_contrast_ = false;
  std::vector<double> densities_;
  std::vector<double> lightest_; ///< Around each vertex.
};

class Flattened final : public Reconstruction {
public:
  Flattened(std::shared_ptr<const Reconstruction> inner, const FlowVariables& flow)
      : inner_(std::move(inner)), flow_(flow) {}

  [[nodiscard]] std::unique_ptr<GridReconstruction> on_grid(const Grid& grid, int width) const override {
    auto inner = inner_->on_grid(grid, width);
    return inner ? std::make_unique<FlattenedOnGrid>(std::move(inner), flow_) : nullptr;
  }
  [[nodiscard]] std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const override {
    return std::make_unique<FlattenedOnMesh>(inner_->on_mesh(mesh, width), flow_, mesh);
  }
  [[nodiscard]] bool is_linear() const override { return inner_->is_linear(); }
  [[nodiscard]] int radius() const override { return inner_->radius(); }

private:
  std::shared_ptr<const Reconstruction> inner_;
  const FlowVariables& flow_;
};

/// It scales the masses of the rows around a run of cells, into a small grid of its own.
class IsothermalOnGrid final : public GridReconstruction {
public:
  IsothermalOnGrid(std::unique_ptr<GridReconstruction> of_masses, std::unique_ptr<GridReconstruction> of_others,
                   const MassScaling& scaling)
      : of_masses_(std::move(of_masses)), of_others_(std::move(of_others)), scaling_(scaling) {}

  void reconstruct(const GridStencil& stencil, const GridFaces& faces) override {
    const int dimension = stencil.dimension;
    const auto part = [&](Index first, Index count, int from, int width) {
      GridFaces parts;
      for (int face = 0; face < 2 * dimension; ++face) {
        parts[face / 2][face % 2] = faces[face / 2][face % 2].slice(first, count).components(from, width);
      }
      return parts;
    };
    const int others = stencil.cells.width() - 2;
    of_others_->reconstruct({dimension, stencil.cells.components(2, others), stencil.offsets},
                            part(0, stencil.cells.size(), 2, others));
    for_each_batch(stencil.cells.size(), [&](Index first, Index count) {
      const Batch middle = scaled_.view().slice(4 * pitch + max_lanes, count);
      scale_around(stencil, first, middle);
      of_masses_->reconstruct({dimension, middle, {{{-1, 1}, {-pitch, pitch}, {-3 * pitch, 3 * pitch}}}},
                              part(first, count, 0, 2));
      for (int face = 0; face < 2 * dimension; ++face) {
        scaling_.restore(faces[face / 2][face % 2].slice(first, count));
      }
    });
  }

private:
  static constexpr std::ptrdiff_t pitch = batch_size + 3 * max_lanes;

  /// `middle` is the place in the small grid of the cells from `first`.
  void scale_around(const GridStencil& stencil, Index first, Batch middle) const {
    const int rows = stencil.dimension > 1 ? 1 : 0;
    const int planes = stencil.dimension > 2 ? 1 : 0;
    const Index count = middle.size() + 2;
    for (int z = -planes; z <= planes; ++z) {
      for (int y = -rows; y <= rows; ++y) {
        scaling_.scale(stencil.cells.slice(first - 1 + stencil.offset(1, y) + stencil.offset(2, z), count),
                       middle.slice((y + 3 * z) * pitch - 1, count));
      }
    }
  }

  std::unique_ptr<GridReconstruction> of_masses_;
  std::unique_ptr<GridReconstruction> of_others_;
  MassScaling scaling_;
  Buffer scaled_{9 * pitch, 2};
};

class IsothermalOnMesh final : public MeshReconstruction {
public:
  IsothermalOnMesh(std::unique_ptr<MeshReconstruction> inner, const MassScaling& scaling)
      : inner_(std::move(inner)), scaling_(scaling) {}

  void prepare(const PointTable& states) override {
    if (scaled_.size() != states.size()) {
      scaled_ = PointTable(states.size(), states.width());
    }
    std::copy(states.row(0), states.row(states.size()), scaled_.row(0));
    for (Index point = 0; point < states.size(); ++point) {
      double* row = scaled_.row(point);
      for (int k = 0; k < 2; ++k) {
        row[k] /= scaling_.divisor(k, row[scaling_.pressure_component()]);
      }
    }
    inner_->prepare(scaled_);
  }

  void reconstruct(const PointTable& states, Index first, Batch face_states) override {
    inner_->reconstruct(scaled_, first, face_states);
    for (int start = 0; start < face_states.width(); start += states.width()) {
      scaling_.restore(face_states.components(start, states.width()));
    }
  }

private:
  std::unique_ptr<MeshReconstruction> inner_;
  MassScaling scaling_;
  PointTable scaled_;
};

class Isothermal final : public Reconstruction {
public:
  Isothermal(std::shared_ptr<const Reconstruction> inner, const MassScaling& scaling)
      : inner_(std::move(inner)), scaling_(scaling) {}

  [[nodiscard]] std::unique_ptr<GridReconstruction> on_grid(const Grid& grid, int width) const override {
    auto of_masses = inner_->on_grid(grid, 2);
    return of_masses ? std::make_unique<IsothermalOnGrid>(std::move(of_masses), inner_->on_grid(grid, width - 2),
                                                          scaling_)
                     : nullptr;
  }
  [[nodiscard]] std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const override {
    return std::make_unique<IsothermalOnMesh>(inner_->on_mesh(mesh, width), scaling_);
  }
  [[nodiscard]] bool is_linear() const override { return inner_->is_linear(); }

private:
  std::shared_ptr<const Reconstruction> inner_;
  MassScaling scaling_;
};

} // namespace

const FlowVariables* two_phase_flow(const Model& model) {
  const auto* flow = model.find<FlowVariables>();
  return flow != nullptr && flow->masses.size() == 2 ? flow : nullptr;
}

bool has_boiling_ripples(const Scheme::Context& context) {
  return context.model.offers(IsothermalStiffness::name) &&
         std::ranges::any_of(context.sources, &Source::is_relaxation);
}

std::shared_ptr<const Reconstruction> with_velocity_flattening(std::shared_ptr<const Reconstruction> inner,
                                                               const FlowVariables& flow) {
  return std::make_shared<Flattened>(std::move(inner), flow);
}

std::shared_ptr<const Reconstruction> with_isothermal_masses(std::shared_ptr<const Reconstruction> inner,
                                                             const MassScaling& scaling) {
  return std::make_shared<Isothermal>(std::move(inner), scaling);
}

MassScaling::MassScaling(const Model& model)
    : stiffness_(model.find<IsothermalStiffness>()),
      pressure_(stiffness_ != nullptr ? model.require<FlowVariables>().pressure : 0) {}

void MassScaling::scale(const ConstBatch states, const Batch masses) const {
  for (int k = 0; k < 2 && is_active(); ++k) {
    const Pack p_inf(stiffness_->p_inf[k]);
    for (Index i = 0; i < states.size(); i += lanes) {
      store(masses[k] + i, load(states[k] + i) / (load(states[pressure_] + i) + p_inf));
    }
  }
}

void MassScaling::restore(const Batch states) const {
  for (int k = 0; k < 2 && is_active(); ++k) {
    const Pack p_inf(stiffness_->p_inf[k]);
    for (Index i = 0; i < states.size(); i += lanes) {
      store(states[k] + i, load(states[k] + i) * (load(states[pressure_] + i) + p_inf));
    }
  }
}

} // namespace diphase
