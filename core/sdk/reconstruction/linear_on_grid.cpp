// Limited linear reconstruction on a Cartesian grid, where least squares give central differences.
#include "linear.hpp"

namespace diphase {
namespace {

using Offsets = decltype(GridStencil::offsets);

struct Extremes {
  Pack lowest;
  Pack highest;
};

/// The extremes over the cells around each vertex of the cell at `centre`. Bit `axis` of a vertex's number
/// is set if it lies on the upper side along that axis.
template <int Dim>
[[gnu::always_inline]] inline std::array<Extremes, 1 << Dim> vertex_bounds(const double* centre,
                                                                           const Offsets& offsets) {
  if constexpr (Dim == 0) {
    return {Extremes{load(centre), load(centre)}};
  } else {
    const auto middle = vertex_bounds<Dim - 1>(centre, offsets);
    std::array<Extremes, 1 << Dim> bounds;
#pragma GCC unroll 2
    for (int side = 0; side < 2; ++side) {
      const auto beside = vertex_bounds<Dim - 1>(centre + offsets[Dim - 1][side], offsets);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < middle.size(); ++k) {
        bounds[side * middle.size() + k] = {min(middle[k].lowest, beside[k].lowest),
                                            max(middle[k].highest, beside[k].highest)};
      }
    }
    return bounds;
  }
}

/// The change from the centre to the upper face, before limiting.
Pack half_slope(const double* centre, const Offsets& offsets, int axis) {
  return 0.25 * (load(centre + offsets[axis][1]) - load(centre + offsets[axis][0]));
}

/// The smallest ratio over the vertices. Opposite vertices change by opposite amounts, so they go in pairs.
template <int Dim>
Pack vertex_ratio(const double* centre, const Offsets& offsets) {
  const auto bounds = vertex_bounds<Dim>(centre, offsets);
  const Pack value = load(centre);
  LeastRatio ratio;
#pragma GCC unroll 4
  for (std::size_t vertex = bounds.size() / 2; vertex < bounds.size(); ++vertex) {
    Pack change = half_slope(centre, offsets, Dim - 1);
#pragma GCC unroll 2
    for (int axis = 0; axis + 1 < Dim; ++axis) {
      const Pack part = half_slope(centre, offsets, axis);
      change = (vertex >> axis & 1U) != 0 ? change + part : change - part;
    }
    const Extremes& here = bounds[vertex];
    const Extremes& opposite = bounds[bounds.size() - 1 - vertex];
    const Pack room = select(change > 0.0, min(here.highest - value, value - opposite.lowest),
                             min(value - here.lowest, opposite.highest - value));
    ratio.add(room, change);
  }
  return ratio.value();
}

/// The smaller ratio over the two faces along one axis.
Pack axis_ratio(const double* centre, const Offsets& offsets, int axis) {
  const Pack below = load(centre) - load(centre + offsets[axis][0]);
  const Pack above = load(centre + offsets[axis][1]) - load(centre);
  const Pack room = max(max(min(below, above), -max(below, above)), 0.0);
  LeastRatio ratio;
  ratio.add(room, half_slope(centre, offsets, axis));
  return ratio.value();
}

class LinearOnGrid final : public GridReconstruction {
public:
  LinearOnGrid(const SlopeLimiting& limiting, int width)
      : limiting_(limiting), width_(width), factors_(batch_size, max_dimension) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      std::fill_n(factors_[axis], batch_size, 1.0);
    }
  }

  void reconstruct(const GridStencil& stencil, const GridFaces& faces) override {
    with_dimension(stencil.dimension, [&](auto dimension) {
      for_each_batch(stencil.cells.size(), [&](Index first, Index count) {
        for (int variable = 0; variable < width_; ++variable) {
          const double* cells = stencil.cells[variable] + first;
          find_factors<dimension()>(cells, count, stencil.offsets);
          for (int axis = 0; axis < dimension(); ++axis) {
            extrapolate(cells, count, stencil.offsets, axis,
                        {faces[axis][0][variable] + first, faces[axis][1][variable] + first});
          }
        }
      });
    });
  }

private:
  // The offsets come by value, so that the compiler knows that no store changes them.
  template <int Dim>
  [[gnu::flatten]] void find_factors(const double* cells, Index count, const Offsets offsets) {
    const Batch ratios = factors_.first(count);
    if (limiting_.probes == Probes::vertices) {
      for (Index i = 0; i < count; i += lanes) {
        store(ratios[0] + i, vertex_ratio<Dim>(cells + i, offsets));
      }
      limiting_.to_factors(ratios.components(0, 1));
    } else if (limiting_.probes == Probes::faces) {
      for (Index i = 0; i < count; i += lanes) {
        for (int axis = 0; axis < Dim; ++axis) {
          store(ratios[axis] + i, axis_ratio(cells + i, offsets, axis));
        }
      }
      limiting_.to_factors(ratios.components(0, Dim));
    }
  }

  [[gnu::flatten]] void extrapolate(const double* cells, Index count, const Offsets offsets, int axis,
                                    const std::array<double*, 2> faces) const {
    const double* factors = factors_[limiting_.probes == Probes::faces ? axis : 0];
    for (Index i = 0; i < count; i += lanes) {
      const Pack value = load(cells + i);
      const Pack change = load(factors + i) * half_slope(cells + i, offsets, axis);
      store(faces[0] + i, value - change);
      store(faces[1] + i, value + change);
    }
  }

  const SlopeLimiting& limiting_;
  int width_;
  Buffer factors_;
};

} // namespace

std::unique_ptr<GridReconstruction> linear_on_grid(const SlopeLimiting& limiting, int width) {
  return std::make_unique<LinearOnGrid>(limiting, width);
}

} // namespace diphase
