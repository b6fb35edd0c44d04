// LeVeque's wave propagation with HLLC waves: Bacigaluppi et al., (47) to (49), written with fluxes.
// The sign of the correction fluxes in (47) is that of any flux difference. Two axes are split as x, y, x.
#include "grid_storage.hpp"
#include "sweep.hpp"

#include "common/wave_speeds.hpp"

namespace diphase {
namespace {

constexpr int wave_count = 3;

class WaveSweep final : public Sweep {
public:
  WaveSweep(const SweepParts& parts, const Grid& grid)
      : parts_(parts), grid_(grid), storage_(grid), width_(parts.model.width()),
        waves_(parts.model.require<HllcWaves>()), limiter_(parts.reconstruction.on_grid({}, 1)),
        survey_(parts.model), between_(grid.dimension > 1 ? cells().size() : 0, width_),
        conserved_(std::max(grid.block.extent(0), grid.block.extent(1)) + 2 * halo, width_),
        primitive_(conserved_.size(), width_), normals_(conserved_.size(), grid.dimension),
        fans_(conserved_.size(), wave_count * (width_ + 1) + width_), fluxes_(conserved_.size(), width_),
        sharpness_(conserved_.size(), 1), ratios_(conserved_.size(), 5), boundary_(1, 2 * grid.dimension + width_) {
    std::fill_n(ratios_[2], ratios_.size(), 1.0);
  }

  [[nodiscard]] const Ownership& cells() const override { return storage_.ownership(); }
  [[nodiscard]] bool borders(Index cell, const IndexSet& set) const override { return storage_.borders(cell, set); }

  [[nodiscard]] double crossing_time(ConstBatch conserved) override {
    return 1.0 / survey_.largest_rate(conserved, [&](ConstBatch cones, Index i, Index /*point*/) {
      Pack rate(0.0);
      for (int axis = 0; axis < grid_.dimension; ++axis) {
        rate = max(rate, (abs(load(cones[axis] + i)) + load(cones[grid_.dimension] + i)) / grid_.spacing(axis));
      }
      return rate;
    });
  }

  void advance(const Stage& stage, std::span<double> outflow) override {
    if (grid_.dimension == 1) {
      sweep({stage, 0, 1.0, stage.current, stage.next, outflow});
      return;
    }
    sweep({stage, 0, 0.5, stage.current, stage.next, outflow});
    sweep({stage, 1, 1.0, stage.next, between_, outflow});
    sweep({stage, 0, 0.5, between_, stage.next, outflow});
  }

private:
  static constexpr Index halo = GridStorage::ghost_layers;

  struct Pass {
    const Stage& stage;
    int axis;
    double share; ///< Of the step.
    Batch from;
    Batch to;
    std::span<double> outflow;
  };

  void sweep(const Pass& pass) {
    cells().update_ghosts(pass.from);
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      std::fill_n(normals_[axis], normals_.size(), axis == pass.axis ? 1.0 : 0.0);
    }
    const GridRange& owned = storage_.owned();
    ranks::together([&] {
      owned.with(pass.axis, owned.lower[pass.axis], owned.lower[pass.axis] + 1)
          .for_each([&](const GridPoint& first) {
            load_line(pass, first);
            find_fluxes(owned.extent(pass.axis), pass.share * pass.stage.step / grid_.spacing(pass.axis));
            update_line(pass, first);
          });
    });
  }

  /// Place k of the line holds the cell k - halo from `first`.
  void load_line(const Pass& pass, const GridPoint& first) {
    const Index count = storage_.owned().extent(pass.axis) + 2 * halo;
    const auto cell_at = [&](Index k) { return first + (k - halo) * GridPoint::unit(pass.axis); };
    for (Index k = 0; k < count; ++k) {
      sharpness_[0][k] = 1.0;
      if (storage_.stored().contains(cell_at(k))) {
        const Index place = storage_.place(cell_at(k));
        copy_point(pass.from, place, conserved_, k);
        sharpness_[0][k] = pass.stage.first_order.contains(place) ? 0.0 : 1.0;
      }
    }
    parts_.model.to_primitive(conserved_.first(count), primitive_.first(count));
    const Index last = grid_.cells[pass.axis] - 1;
    for (const Index k : {Index{0}, Index{1}, count - 2, count - 1}) {
      if (const Index outside = cell_at(k)[pass.axis]; !storage_.stored().contains(cell_at(k))) {
        const Index edge = std::clamp(outside, 0, last);
        const Index mirrored = std::clamp(outside < 0 ? -1 - outside : 2 * last + 1 - outside, 0, last);
        mirror(pass, cell_at(k + edge - outside), outside < 0 ? 0 : 1,
               {k, k + mirrored - outside, k + edge - outside});
      }
    }
  }

  /// `places` are those of the ghost, of the cell that it mirrors, and of the cell at the boundary.
  void mirror(const Pass& pass, const GridPoint& cell, int end, const std::array<Index, 3>& places) {
    const Batch position = boundary_.view().components(0, grid_.dimension);
    const Batch normal = boundary_.view().components(grid_.dimension, grid_.dimension);
    const Batch outer = boundary_.view().components(2 * grid_.dimension, width_);
    const Point outward = (2.0 * end - 1.0) * Point::unit(pass.axis);
    set_point(position, 0, grid_.position(cell, Point{0.5, 0.5, 0.5} + 0.5 * outward));
    set_point(normal, 0, outward);
    parts_.boundaries[grid_.boundaries[pass.axis][end]]->outer_state(
        {pass.stage.time + pass.stage.step / 2, position, normal, primitive_.view().slice(places[1], 1),
         primitive_.view().slice(places[2], 1)},
        outer);
    copy_point(outer, 0, primitive_, places[0]);
  }

  /// Face k lies between places k and k + 1.
  void find_fluxes(Index length, double step_over_spacing) {
    const Index faces = length + 2 * halo - 1;
    const ConstBatch left = primitive_.first(faces);
    const ConstBatch right = primitive_.view().slice(1, faces);
    waves_.evaluate(left, right, normals_.first(faces), fans_.first(faces));
    parts_.flux.evaluate(left, right, normals_.first(faces), fluxes_.first(faces));
    for (int wave = 0; wave < wave_count; ++wave) {
      const ConstBatch jumps = fans_.view().components(wave_count + wave * width_, width_);
      find_limiter(fans_[wave], jumps, length + 1);
      for (Index k = 1; k <= length + 1; k += lanes) {
        const Pack speed = abs(load(fans_[wave] + k));
        const Pack factor =
            0.5 * speed * (1.0 - step_over_spacing * speed) * (load(ratios_[4] + k) - load(ratios_[3] + k));
        const Mask is_sharp = min(load(sharpness_[0] + k), load(sharpness_[0] + k + 1)) > 0.0;
        for (int variable = 0; variable < width_; ++variable) {
          store(fluxes_[variable] + k,
                load(fluxes_[variable] + k) + select(is_sharp, factor * load(jumps[variable] + k), 0.0));
        }
      }
    }
  }

  /// phi(theta) is the slope that a limiter leaves in the middle one of the means -theta, 0 and 1.
  /// The scalar products in theta are scaled. In SI units energy would drown the rest, and cost an order at
  /// contacts.
  void find_limiter(const double* speeds, ConstBatch jumps, Index count) {
    const ConstBatch scales = fans_.view().components(wave_count * (width_ + 1), width_);
    for (Index k = 1; k <= count; k += lanes) {
      Pack overlap(0.0);
      Pack square(0.0);
      for (int variable = 0; variable < width_; ++variable) {
        const double* jump = jumps[variable] + k;
        const Pack scale = load(scales[variable] + k);
        const Pack weighted = load(jump) / (scale * scale);
        overlap += weighted * select(load(speeds + k) > 0.0, load(jump - 1), load(jump + 1));
        square += weighted * load(jump);
      }
      store(ratios_[0] + k, select(square > 0.0, -overlap / square, 0.0));
    }
    const Batch rows = ratios_.view().slice(1, count);
    limiter_->reconstruct({1, rows.components(1, 1), {{{rows[0] - rows[1], rows[2] - rows[1]}}}},
                          rows.components(3, 2));
  }

  void update_line(const Pass& pass, const GridPoint& first) {
    const Index length = storage_.owned().extent(pass.axis);
    const double ratio = pass.share * pass.stage.step / grid_.spacing(pass.axis);
    const Index stride = pass.axis == 0 ? 1 : storage_.owned().extent(0);
    const double area = grid_.dimension == 1 ? 1.0 : grid_.spacing(1 - pass.axis);
    for (int variable = 0; variable < width_; ++variable) {
      const double* flux = fluxes_[variable] + halo - 1;
      double* target = pass.to[variable] + storage_.place(first);
      for (Index k = 0; k < length; ++k) {
        target[k * stride] = conserved_[variable][k + halo] - ratio * (flux[k + 1] - flux[k]);
      }
      for (int end = 0; end < 2 && !grid_.is_periodic(pass.axis); ++end) {
        if (first[pass.axis] + end * length == end * grid_.cells[pass.axis]) {
          pass.outflow[grid_.boundaries[pass.axis][end] * width_ + variable] +=
              (2 * end - 1) * pass.share * area * flux[end * length];
        }
      }
    }
  }

  SweepParts parts_;
  const Grid& grid_;
  GridStorage storage_;
  int width_;
  const HllcWaves& waves_;
  std::unique_ptr<GridReconstruction> limiter_;
  WaveSurvey survey_;
  Buffer between_;

  // For one line of cells.
  Buffer conserved_;
  Buffer primitive_;
  Buffer normals_;
  Buffer fans_;
  Buffer fluxes_;
  Buffer sharpness_; ///< Zero where a cell has fallen back to first order.
  Buffer ratios_;    ///< The three means of `find_limiter`, and the two face values that it gets.
  Buffer boundary_;
};

} // namespace

std::unique_ptr<Sweep> make_wave_sweep(const SweepParts& parts) {
  const Grid* grid = parts.mesh.grid();
  if (grid == nullptr || grid->dimension > 2) {
    throw InputError("it needs a box of whole, equal cells in 1D or 2D. On this mesh, use 'fv-hllc'.");
  }
  if (parts.grid == nullptr || !parts.model.variables().products.empty()) {
    throw InputError("it takes only limiters of slopes, such as 'minmod', and conservative models. Use 'fv-hllc'.");
  }
  return std::make_unique<WaveSweep>(parts, *grid);
}

} // namespace diphase
