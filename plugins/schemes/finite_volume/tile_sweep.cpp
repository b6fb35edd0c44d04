#include "tile_sweep.hpp"

namespace diphase {
namespace {

constexpr Index halo = GridStorage::ghost_layers;
/// Before the first row. Kernels start on a whole pack, and look one cell further back.
constexpr Index margin = 2 * max_lanes;

Index padded(Index size) { return (size + max_lanes - 1) / max_lanes * max_lanes; }

} // namespace

TileSweep::TileSweep(const SweepParts& parts, const Grid& grid, const GridStorage& storage,
                     const GridPoint& tile_size)
    : parts_(parts), grid_(grid), storage_(storage), products_(parts.model), width_(parts.model.width()),
      flux_width_(parts.model.flux_width()), last_axis_(std::max(grid.dimension - 1, 1)),
      pitch_(padded(tile_size[0] + 2 * halo)),
      slab_size_(2 * margin + pitch_ * (grid.dimension == 3 ? tile_size[1] + 2 * halo : 1)),
      primitives_(slab_size_, 3 * width_), face_states_(slab_size_, 2 * 2 * grid.dimension * width_),
      fluxes_(slab_size_, (grid.dimension + 1) * flux_width_),
      normals_(batch_size, grid.dimension * grid.dimension), scratch_(slab_size_, 3 * width_ + 2 * grid.dimension) {
  reconstruction_ = parts.reconstruction.on_grid(grid, width_);
  for (int axis = 0; axis < grid.dimension; ++axis) {
    std::fill_n(normals_[axis * grid.dimension + axis], batch_size, 1.0);
  }
}

Index TileSweep::place(const GridPoint& cell) const {
  const Index row = grid_.dimension == 3 ? cell[1] - tile_.lower[1] + halo : 0;
  return margin + row * pitch_ + cell[0] - tile_.lower[0];
}

TileSweep::Span TileSweep::span(const GridRange& cells) const {
  const Index first = place(cells.lower) / lanes * lanes;
  return {first, place(cells.upper - GridPoint{1, 1, 1}) + 1 - first};
}

bool TileSweep::touches(const GridRange& range, int axis, End end) const {
  return !grid_.is_periodic(axis) &&
         (end == lower ? range.lower[axis] == 0 : range.upper[axis] == grid_.cells[axis]);
}

GridRange TileSweep::edge(const GridRange& range, int axis, End end) {
  const Index layer = end == lower ? range.lower[axis] : range.upper[axis] - 1;
  return range.with(axis, layer, layer + 1);
}

Batch TileSweep::primitives(Index layer) { return primitives_.view().components((layer + 3) % 3 * width_, width_); }

Batch TileSweep::face_states(Index layer, int axis, End end) {
  return face_states_.view().components((((layer & 1) * grid_.dimension + axis) * 2 + end) * width_, width_);
}

Batch TileSweep::fluxes(Index layer, int axis) {
  return fluxes_.view().components((axis == last_axis_ ? axis + (layer & 1) : axis) * flux_width_, flux_width_);
}

void TileSweep::advance(const GridRange& tile, const Stage& stage, std::span<double> outflow) {
  tile_ = tile;
  reconstructed_ = grid_.grown(tile, 1);
  loaded_ = grid_.grown(tile, halo);
  stage_ = &stage;
  outflow_ = outflow;

  const Index first = reconstructed_.lower[last_axis_];
  load_slab(first);
  if (grid_.dimension == 1) {
    reconstruct(first);
    find_fluxes_within(first);
    update<1>(first);
    return;
  }
  load_or_mirror(first - 1, lower);
  for (Index layer = first; layer <= tile.upper[last_axis_]; ++layer) {
    if (layer < reconstructed_.upper[last_axis_]) {
      load_or_mirror(layer + 1, upper);
      reconstruct(layer);
    }
    if (layer < tile.lower[last_axis_]) {
      continue;
    }
    find_fluxes_below(layer);
    if (layer > tile.lower[last_axis_]) {
      grid_.dimension == 2 ? update<2>(layer - 1) : update<3>(layer - 1);
    }
    if (layer < tile.upper[last_axis_]) {
      find_fluxes_within(layer);
    }
  }
}

void TileSweep::load_slab(Index layer) {
  GridRange cells = slab(loaded_, layer);
  const Batch target = primitives(layer);
  const GridRange& owned = storage_.owned();
  const Index from = std::max(cells.lower[0], owned.lower[0]);
  const Index to = std::min(cells.upper[0], owned.upper[0]);
  cells.with(0, from, from + 1).for_each([&](const GridPoint& start) {
    parts_.model.to_primitive(stage_->current.slice(storage_.place(start), to - from),
                              target.slice(place(start), to - from));
    for (const auto& [x, count] : {std::pair(cells.lower[0], from - cells.lower[0]), {to, cells.upper[0] - to}}) {
      if (count > 0) {
        const GridPoint ghost{x, start[1], start[2]};
        const Batch converted = scratch_.first(count).components(0, width_);
        parts_.model.to_primitive(stage_->current.slice(storage_.place(ghost), count), converted);
        copy(converted, target.slice(place(ghost), count));
      }
    }
  });

  // Each axis takes in the mirror images of those before it, which fills the corners.
  for (int axis = 0; axis < last_axis_; ++axis) {
    const GridRange inside = cells;
    for (const End end : {lower, upper}) {
      if (touches(reconstructed_, axis, end)) {
        const Index outward = end == lower ? -stride(axis) : stride(axis);
        apply_boundary(edge(inside, axis, end), axis, end, target, target, target.slice(outward, 0));
        end == lower ? --cells.lower[axis] : ++cells.upper[axis];
      }
    }
  }
}

/// `end` is the side on which `layer` lies, seen from the slab that is already loaded.
void TileSweep::load_or_mirror(Index layer, End end) {
  if (layer >= loaded_.lower[last_axis_] && layer < loaded_.upper[last_axis_]) {
    load_slab(layer);
    return;
  }
  const Index inside = end == lower ? layer + 1 : layer - 1;
  GridRange cells = slab(reconstructed_, inside);
  for (int axis = 0; axis < last_axis_; ++axis) {
    cells = cells.with(axis, cells.lower[axis] - 1, cells.upper[axis] + 1);
  }
  apply_boundary(cells, last_axis_, end, primitives(inside), primitives(inside), primitives(layer));
}

void TileSweep::reconstruct(Index layer) {
  const GridRange cells = slab(reconstructed_, layer);
  const auto [first, count] = span(cells);
  const Batch means = primitives(layer);
  GridStencil stencil{grid_.dimension, means.slice(first, count), {{{-1, 1}, {-pitch_, pitch_}, {}}}};
  stencil.offsets[last_axis_] = {primitives(layer - 1)[0] - means[0], primitives(layer + 1)[0] - means[0]};
  const Batch faces = face_states(layer, 0, lower).components(0, 2 * grid_.dimension * width_);
  reconstruction_->reconstruct(stencil, faces.slice(first, count));

  if (stage_->first_order.empty()) {
    return;
  }
  cells.for_each([&](const GridPoint& cell) {
    for (int face = 0; face < 2 * grid_.dimension && stage_->first_order.contains(storage_.place(cell)); ++face) {
      copy_point(means, place(cell), faces.components(face * width_, width_), place(cell));
    }
  });
}

void TileSweep::find_fluxes_within(Index layer) {
  const GridRange cells = slab(tile_, layer);
  for (int axis = 0; axis < last_axis_; ++axis) {
    // Both are indexed by the cell above the face.
    const Batch left = face_states(layer, axis, upper).slice(-stride(axis), 0);
    const Batch right = face_states(layer, axis, lower);
    if (touches(cells, axis, lower)) {
      apply_boundary(edge(cells, axis, lower), axis, lower, right, primitives(layer), left);
    }
    if (touches(cells, axis, upper)) {
      apply_boundary(edge(cells, axis, upper), axis, upper, left.slice(stride(axis), 0), primitives(layer),
                     right.slice(stride(axis), 0));
    }
    const GridRange faces = cells.with(axis, cells.lower[axis], cells.upper[axis] + 1);
    evaluate_fluxes(span(faces), axis, left, right, fluxes(layer, axis));
    for (const End end : {lower, upper}) {
      if (touches(cells, axis, end)) {
        count_outflow(edge(faces, axis, end), axis, end, fluxes(layer, axis));
      }
    }
  }
}

void TileSweep::find_fluxes_below(Index layer) {
  const int axis = last_axis_;
  const Batch left = face_states(layer - 1, axis, upper);
  const Batch right = face_states(layer, axis, lower);
  const bool is_lowest = touches(slab(tile_, layer), axis, lower);
  const bool is_highest = touches(slab(tile_, layer - 1), axis, upper);
  if (is_lowest) {
    apply_boundary(slab(tile_, layer), axis, lower, right, primitives(layer), left);
  } else if (is_highest) {
    apply_boundary(slab(tile_, layer - 1), axis, upper, left, primitives(layer - 1), right);
  }
  evaluate_fluxes(span(slab(tile_, layer)), axis, left, right, fluxes(layer, axis));
  if (is_lowest || is_highest) {
    count_outflow(slab(tile_, layer), axis, is_lowest ? lower : upper, fluxes(layer, axis));
  }
}

void TileSweep::evaluate_fluxes(const Span& faces, int axis, ConstBatch left, ConstBatch right, Batch result) {
  for_each_batch(faces.count, [&](Index offset, Index count) {
    const Index first = faces.first + offset;
    parts_.flux.evaluate(left.slice(first, count), right.slice(first, count),
                         normals_.first(count).components(axis * grid_.dimension, grid_.dimension),
                         result.slice(first, count));
  });
}

/// Where a case's expressions apply for a cell: in its original if it is a periodic image, and beside it if it
/// is a mirror image.
GridPoint TileSweep::inside_box(GridPoint cell) const {
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    const Index count = grid_.cells[axis];
    if (cell[axis] < 0 || cell[axis] >= count) {
      cell[axis] =
          grid_.is_periodic(axis) ? (cell[axis] % count + count) % count : std::clamp(cell[axis], 0, count - 1);
    }
  }
  return cell;
}

/// All three batches are indexed by the place of the cell inside.
void TileSweep::apply_boundary(const GridRange& cells, int axis, End end, ConstBatch state, ConstBatch inner,
                               Batch outer) {
  const int dimension = grid_.dimension;
  const Batch scratch = scratch_.first(cells.size());
  const Batch states = scratch.components(0, width_);
  const Batch inners = scratch.components(width_, width_);
  const Batch outers = scratch.components(2 * width_, width_);
  const Batch positions = scratch.components(3 * width_, dimension);
  const Batch normals = scratch.components(3 * width_ + dimension, dimension);
  const Point normal = (end == lower ? -1.0 : 1.0) * Point::unit(axis);
  const Point face_centre = Point{0.5, 0.5, 0.5} + 0.5 * normal;

  Index point = 0;
  cells.for_each([&](const GridPoint& cell) {
    copy_point(state, place(cell), states, point);
    copy_point(inner, place(cell), inners, point);
    set_point(positions, point, grid_.position(inside_box(cell), face_centre));
    set_point(normals, point++, normal);
  });
  parts_.boundaries[grid_.boundaries[axis][end]]->outer_state({stage_->time, positions, normals, states, inners},
                                                              outers);
  point = 0;
  cells.for_each([&](const GridPoint& cell) { copy_point(outers, point++, outer, place(cell)); });
}

void TileSweep::count_outflow(const GridRange& faces, int axis, End end, ConstBatch flux) {
  double signed_area = end == lower ? -1.0 : 1.0;
  for (int other = 0; other < grid_.dimension; ++other) {
    signed_area *= other == axis ? 1.0 : grid_.spacing(other);
  }
  for (int variable = 0; variable < width_; ++variable) {
    double total = 0.0;
    faces.for_each([&](const GridPoint& face) { total += flux[variable][place(face)]; });
    outflow_[grid_.boundaries[axis][end] * width_ + variable] += signed_area * total;
  }
}

template <int Dim>
[[gnu::flatten]] void TileSweep::update(Index layer) {
  const Stage stage = *stage_;
  const Index length = tile_.extent(0);
  edge(slab(tile_, layer), 0, lower).for_each([&](const GridPoint& start) {
    const Index row = storage_.place(start);
    std::array<const double*, Dim> below{};
    std::array<const double*, Dim> above{};
    std::array<double, Dim> inverse_spacing{};
    for (int axis = 0; axis < Dim; ++axis) {
      below[axis] = fluxes(layer, axis)[0] + place(start);
      above[axis] = axis == last_axis_ ? fluxes(layer + 1, axis)[0] + place(start) : below[axis] + stride(axis);
      inverse_spacing[axis] = 1.0 / grid_.spacing(axis);
    }
    const auto divergence = [=, pitch = fluxes_[1] - fluxes_[0]](int component, Index i) {
      Pack total(0.0);
      for (int axis = 0; axis < Dim; ++axis) {
        total += inverse_spacing[axis] *
                 (load(above[axis] + component * pitch + i) - load(below[axis] + component * pitch + i));
      }
      return total;
    };
    for (int variable = 0; variable < width_; ++variable) {
      double* next = stage.next[variable] + row;
      for (Index i = 0; i < length; i += lanes) {
        // What follows the row belongs to another tile.
        const Pack value = stage.updated(variable, row + i, divergence(variable, i));
        store(next + i, i + lanes <= length ? value : select(first_lanes(length - i), value, load(next + i)));
      }
    }
    products_.apply(stage, primitives(layer).slice(place(start), length), divergence,
                    stage.next.slice(row, length));
  });
}

} // namespace diphase
