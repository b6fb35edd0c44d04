// Limited linear reconstruction on an unstructured mesh: Wakimura, Aoki and Xiao (2024), (15) to (18).
#include "linear.hpp"

#include <diphase/matrix.hpp>
#include <diphase/simd/gather.hpp>

#include <ranges>

namespace diphase {
namespace {

/// For each vertex, the cells around it and the mirror images across the boundary faces that touch it.
Adjacency states_around_vertices(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  Adjacency state_vertices = mesh.elements().cell_vertices;
  for (Index face = 0; face < connectivity.boundary_face_count; ++face) {
    state_vertices.add_row(connectivity.face_vertices[face]);
  }
  return state_vertices.transposed(mesh.elements().vertices.size());
}

/// A link from a cell to one of its faces or vertices.
struct Link {
  Index target = 0;               ///< The state across the face, or the vertex.
  Point to_point = Point::zero(); ///< From the cell's centre to the face's centre, or to the vertex.
  Point to_neighbour = Point::zero();
  Point weight = Point::zero(); ///< Of the difference across the face, in the gradient.
};

/// The cells that share an edge with a cell, but no face, in the order of their global ids.
std::vector<Index> edge_neighbours(const Mesh& mesh, Index cell, const std::vector<Link>& faces) {
  std::vector<Index> around;
  for (const Index vertex : mesh.elements().cell_vertices[cell]) {
    std::ranges::copy(mesh.connectivity().vertex_cells[vertex], std::back_inserter(around));
  }
  std::ranges::sort(around, {}, [&](Index other) { return std::pair(mesh.elements().cells.ids()[other], other); });
  std::vector<Index> neighbours;
  for (auto twice = around.begin(); (twice = std::adjacent_find(twice, around.end())) != around.end(); ++twice) {
    if (*twice != cell &&
        std::ranges::count(neighbours, *twice) + std::ranges::count(faces, *twice, &Link::target) == 0) {
      neighbours.push_back(*twice);
    }
  }
  return neighbours;
}

/// The links across the faces, and those to further cells that the gradient needs.
std::array<std::vector<Link>, 2> gradient_links(const Mesh& mesh, Index cell) {
  const Connectivity& connectivity = mesh.connectivity();
  const Point& centre = connectivity.centres[cell];
  std::vector<Link> faces;
  for (const Index number : connectivity.cell_faces[cell]) {
    const Face& face = connectivity.faces[number];
    Link link{.target = connectivity.across(number, cell), .to_point = face.centre - centre};
    link.to_neighbour = face.boundary == no_boundary ? connectivity.centres[link.target] - centre
                                                     : 2.0 * dot(link.to_point, face.normal) * face.normal;
    faces.push_back(link);
  }
  std::array<std::vector<Link>, 2> links{faces, {}};
  // With so few neighbours in 3D, a gradient from them alone makes the scheme unstable.
  if (const Shape shape = mesh.elements().shapes[cell]; shape == Shape::tetrahedron || shape == Shape::pyramid) {
    for (const Index other : edge_neighbours(mesh, cell, faces)) {
      links[1].push_back({.target = other, .to_neighbour = connectivity.centres[other] - centre});
    }
  }

  Matrix moments{mesh.dimension()};
  for (const Link& link : std::views::join(links)) {
    moments.add_outer(link.to_neighbour, link.to_neighbour);
  }
  const Matrix inverse = moments.inverse();
  for (Link& link : std::views::join(links)) {
    link.weight = inverse * link.to_neighbour;
  }
  return links;
}

std::vector<Link> vertex_links(const Mesh& mesh, Index cell) {
  std::vector<Link> links;
  for (const Index vertex : mesh.elements().cell_vertices[cell]) {
    links.push_back(
        {.target = vertex, .to_point = mesh.elements().positions[vertex] - mesh.connectivity().centres[cell]});
  }
  return links;
}

template <int Dim>
class LinearOnMesh final : public MeshReconstruction {
public:
  LinearOnMesh(const SlopeLimiting& limiting, const Mesh& mesh, int width)
      : limiting_(limiting), cell_count_(mesh.elements().cells.near()), gradients_(batch_size, Dim * width),
        factors_(batch_size, width), ceilings_(batch_size, width) {
    for (Index first = 0; first < cell_count_; first += lanes) {
      add_pack(mesh, first);
    }
    if (limiting.probes == Probes::vertices) {
      const Adjacency states = states_around_vertices(mesh);
      vertex_states_ = PackedAdjacency(states, [&](Index vertex) { return states[vertex].front(); });
      vertex_bounds_ = Buffer(states.size(), 2 * width);
    }
  }

  void reconstruct(ConstBatch states, Batch face_states) override {
    find_vertex_bounds(states);
    for_each_batch(cell_count_, [&](Index first, Index count) {
      for (Index i = 0; i < count; i += lanes) {
        find_gradients(states, first + i, i);
      }
      if (limiting_.probes != Probes::none) {
        limiting_.to_factors(factors_.first(count));
      }
      for (Index i = 0; i < count; i += lanes) {
        extrapolate(states, first + i, i, face_states);
      }
    });
  }

private:
  using Direction = Vector<Pack, Dim>;
  struct PackedFace {
    Direction weight;
    Direction to_centre;
    PackIndex neighbour;
  };
  struct PackedNeighbour {
    Direction weight;
    PackIndex cell;
  };
  struct PackedProbe {
    Direction offset;
    PackIndex vertex;
  };
  using Rows = std::array<std::vector<Link>, lanes>;

  /// Repeats a cell's first link until all cells of the pack have as many. A repeat has no weight.
  static std::size_t pad(Rows& rows) {
    const std::size_t longest = std::ranges::max(rows, {}, &std::vector<Link>::size).size();
    for (auto& row : rows) {
      Link repeat = row.empty() ? Link{} : row.front();
      repeat.weight = Point::zero();
      row.resize(longest, repeat);
    }
    return longest;
  }

  static Direction packed(const Rows& rows, std::size_t k, Point Link::* member) {
    Direction direction;
    for (int axis = 0; axis < Dim; ++axis) {
      direction[axis] = make_pack([&](Index lane) { return (rows[lane][k].*member)[axis]; });
    }
    return direction;
  }

  void add_pack(const Mesh& mesh, Index first) {
    Rows faces;
    Rows further;
    Rows vertices;
    for (Index lane = 0; lane < lanes; ++lane) {
      const Index cell = std::min(first + lane, cell_count_ - 1);
      auto links = gradient_links(mesh, cell);
      faces[lane] = std::move(links[0]);
      further[lane] = std::move(links[1]);
      vertices[lane] = vertex_links(mesh, cell);
    }
    const auto targets = [](const Rows& rows, std::size_t k) {
      return PackIndex([&](Index lane) { return rows[lane][k].target; });
    };
    for (std::size_t k = 0, count = pad(faces); k < count; ++k) {
      faces_.push_back({packed(faces, k, &Link::weight), packed(faces, k, &Link::to_point), targets(faces, k)});
      if (limiting_.probes == Probes::faces) {
        probes_.push_back({0.5 * packed(faces, k, &Link::to_neighbour), {}});
      }
    }
    for (std::size_t k = 0, count = pad(vertices); k < count && limiting_.probes == Probes::vertices; ++k) {
      probes_.push_back({packed(vertices, k, &Link::to_point), targets(vertices, k)});
    }
    for (std::size_t k = 0, count = pad(further); k < count; ++k) {
      further_.push_back({packed(further, k, &Link::weight), targets(further, k)});
    }
    further_starts_.push_back(further_.size());
    face_starts_.push_back(faces_.size());
    probe_starts_.push_back(probes_.size());
  }

  template <class Entry>
  static std::span<const Entry> row(const std::vector<Entry>& entries, const std::vector<std::size_t>& starts,
                                    Index first) {
    return {entries.data() + starts[first / lanes], entries.data() + starts[first / lanes + 1]};
  }

  [[gnu::flatten]] void find_vertex_bounds(const ConstBatch states) {
    const Batch bounds = vertex_bounds_;
    for (Index first = 0; first < bounds.size(); first += lanes) {
      const auto around = vertex_states_[first];
      for (int variable = 0; variable < states.width(); ++variable) {
        Pack lowest(HUGE_VAL);
        Pack highest(-HUGE_VAL);
        for (const PackIndex& cell : around) {
          const Pack value = cell.gather(states[variable]);
          lowest = min(lowest, value);
          highest = max(highest, value);
        }
        store(bounds[2 * variable] + first, lowest);
        store(bounds[2 * variable + 1] + first, highest);
      }
    }
  }

  /// On a skewed mesh a face's centre lies off the way to the neighbour, and may be out of bounds by itself.
  static Pack ratio_at_face_centres(std::span<const PackedFace> faces, const Direction& gradient,
                                    const Pack& room_above, const Pack& room_below) {
    Pack rise(0.0);
    Pack fall(0.0);
    for (const PackedFace& face : faces) {
      const Pack change = dot(gradient, face.to_centre);
      rise = max(rise, change);
      fall = min(fall, change);
    }
    return min(probe_ratio(room_above, rise), probe_ratio(room_below, fall));
  }

  /// Leaves the gradients and smallest ratios of the pack of cells from `first` at point `i` of the scratch.
  [[gnu::flatten]] void find_gradients(const ConstBatch states, Index first, Index i) {
    const auto faces = row(faces_, face_starts_, first);
    const auto further = row(further_, further_starts_, first);
    const auto probes = row(probes_, probe_starts_, first);
    const bool at_vertices = limiting_.probes == Probes::vertices;
    for (int variable = 0; variable < states.width(); ++variable) {
      const Pack value = load(states[variable] + first);
      Direction gradient = Direction::zero();
      Pack room_above(0.0);
      Pack room_below(0.0);
      for (const PackedFace& face : faces) {
        const Pack difference = face.neighbour.gather(states[variable]) - value;
        gradient += difference * face.weight;
        room_above = max(room_above, difference);
        room_below = max(room_below, -difference);
      }
      for (const PackedNeighbour& neighbour : further) {
        gradient += (neighbour.cell.gather(states[variable]) - value) * neighbour.weight;
      }
      Pack ratio(probes.empty() ? 1.0 : HUGE_VAL);
      for (const PackedProbe& probe : probes) {
        if (at_vertices) {
          room_below = value - probe.vertex.gather(vertex_bounds_[2 * variable]);
          room_above = probe.vertex.gather(vertex_bounds_[2 * variable + 1]) - value;
        }
        const Pack change = dot(gradient, probe.offset);
        ratio = min(ratio, probe_ratio(select(change > 0.0, room_above, room_below), change));
      }
      store(gradients_.view().components(Dim * variable, Dim), i, gradient);
      store(factors_[variable] + i, ratio);
      if (limiting_.probes == Probes::faces) {
        store(ceilings_[variable] + i, ratio_at_face_centres(faces, gradient, room_above, room_below));
      }
    }
  }

  [[gnu::flatten]] void extrapolate(const ConstBatch states, Index first, Index i, const Batch face_states) const {
    const auto faces = row(faces_, face_starts_, first);
    for (int variable = 0; variable < states.width(); ++variable) {
      const Pack value = load(states[variable] + first);
      Pack factor = load(factors_[variable] + i);
      if (limiting_.probes == Probes::faces) {
        factor = min(factor, load(ceilings_[variable] + i));
      }
      const Direction gradient = factor * load<Direction>(gradients_.view().components(Dim * variable, Dim), i);
      int component = variable;
      for (const PackedFace& face : faces) {
        store(face_states[component] + first, value + dot(gradient, face.to_centre));
        component += states.width();
      }
    }
  }

  const SlopeLimiting& limiting_;
  Index cell_count_;
  std::vector<PackedFace> faces_;
  std::vector<std::size_t> face_starts_{0};
  std::vector<PackedNeighbour> further_;
  std::vector<std::size_t> further_starts_{0};
  std::vector<PackedProbe> probes_;
  std::vector<std::size_t> probe_starts_{0};
  PackedAdjacency vertex_states_;
  Buffer vertex_bounds_;
  Buffer gradients_;
  Buffer factors_;
  Buffer ceilings_; ///< Of the factors.
};

} // namespace

std::unique_ptr<MeshReconstruction> linear_on_mesh(const SlopeLimiting& limiting, const Mesh& mesh, int width) {
  return with_dimension(mesh.dimension(), [&](auto dimension) -> std::unique_ptr<MeshReconstruction> {
    return std::make_unique<LinearOnMesh<dimension()>>(limiting, mesh, width);
  });
}

} // namespace diphase
