#include "overlap.hpp"

namespace diphase {
namespace {

constexpr int deepest_level = 20;

/// Calls `use(cell of a, cell of b, offset)` for each piece. The offset is the volume that comes before it in the
/// coarser of the two, in cells of the deepest level.
template <class Use>
void for_each_overlap(const Mesh& a, const Mesh& b, const Use& use) {
  const std::array<std::span<const std::uint8_t>, 2> levels{a.elements().levels, b.elements().levels};
  const int dimension = a.dimension();
  std::array<GlobalId, 2> cells{};
  std::uint64_t offset = 0;
  while (cells[0] < std::ssize(levels[0])) {
    const auto volume = [&](int k) {
      return std::uint64_t{1} << (dimension * (deepest_level - levels[k][cells[k]]));
    };
    const int fine = volume(0) <= volume(1) ? 0 : 1;
    use(cells[0], cells[1], offset);
    offset += volume(fine);
    ++cells[fine];
    if (offset == volume(1 - fine)) {
      offset = 0;
      ++cells[1 - fine];
    }
  }
}

} // namespace

std::vector<Piece> pieces_of(const Mesh& mesh, const Mesh& other) {
  const CellLevels& own_levels = mesh.elements().levels;
  const CellLevels& other_levels = other.elements().levels;
  const GlobalId first = mesh.cell_id(0);
  const Index count = mesh.cell_count();
  const int dimension = mesh.dimension();
  std::vector<Piece> pieces;
  pieces.reserve(count);
  for_each_overlap(mesh, other, [&](GlobalId own, GlobalId theirs, std::uint64_t offset) {
    if (own < first || own >= first + count) {
      return;
    }
    Piece& piece = pieces.emplace_back(Piece{static_cast<Index>(own - first)});
    for (int level = own_levels[own] + 1; level <= other_levels[theirs]; ++level) {
      piece.size /= 2;
      for (int axis = 0; axis < dimension; ++axis) {
        piece.lowest_corner[axis] +=
            (offset >> (dimension * (deepest_level - level) + axis) & 1U) != 0 ? piece.size : 0.0;
      }
    }
  });
  return pieces;
}

CellLevels coarser_of(const Mesh& a, const Mesh& b) {
  CellLevels levels;
  for_each_overlap(a, b, [&](GlobalId in_a, GlobalId in_b, std::uint64_t offset) {
    if (offset == 0) {
      levels.push_back(std::min(a.elements().levels[in_a], b.elements().levels[in_b]));
    }
  });
  return levels;
}

Buffer hand_over(Buffer rows, Index count) {
  if (ranks::count() == 1) {
    return rows;
  }
  const std::vector<Index> counts = ranks::concatenate(std::vector{count});
  GlobalId start = -ranks::sum_before(rows.size());
  std::vector<std::vector<double>> parts;
  for (const Index wanted : counts) {
    const auto [from, to] = std::pair(std::clamp<GlobalId>(start, 0, rows.size()),
                                      std::clamp<GlobalId>(start + wanted, 0, rows.size()));
    const auto size = static_cast<Index>(to - from);
    std::vector<double>& part = parts.emplace_back(std::size_t{1} * size * rows.width());
    copy(rows.view().slice(from, size), {part.data(), size, rows.width(), size});
    start += wanted;
  }
  Buffer result(count, rows.width());
  Index first = 0;
  for (const std::vector<double>& part : ranks::exchange(parts)) {
    const auto size = static_cast<Index>(part.size() / rows.width());
    copy({part.data(), size, rows.width(), size}, result.view().slice(first, size));
    first += size;
  }
  return result;
}

/// As a change from the first piece, so that a uniform state stays exact.
void average_pieces(std::span<const Piece> pieces, ConstBatch rows, Batch means) {
  const double* volumes = rows[means.width()];
  for_each_family(pieces, [&](Index first, std::span<const Piece> family) {
    for (int component = 0; component < means.width(); ++component) {
      const double* values = rows[component];
      double change = 0.0;
      double volume = volumes[first];
      for (Index k = first + 1; k < first + std::ssize(family); ++k) {
        change += volumes[k] * (values[k] - values[first]);
        volume += volumes[k];
      }
      means[component][family.front().cell] = family.size() > 1 ? values[first] + change / volume : values[first];
    }
  });
}

Buffer means_on(const Mesh& coarse, const Mesh& fine, ConstBatch means) {
  Buffer rows(means.size(), means.width() + 1);
  copy(means, rows);
  for (Index cell = 0; cell < means.size(); ++cell) {
    rows[means.width()][cell] = fine.body_volume(cell);
  }
  const std::vector<Piece> pieces = pieces_of(coarse, fine);
  Buffer result(coarse.cell_count(), means.width());
  average_pieces(pieces, hand_over(std::move(rows), static_cast<Index>(pieces.size())), result);
  return result;
}

} // namespace diphase
