// Finite volumes on an unstructured mesh: a pass over the faces, then one over the cells.
#include "products.hpp"
#include "sweep.hpp"

#include "common/boundary_sites.hpp"
#include "common/wave_speeds.hpp"

#include <diphase/simd/gather.hpp>

namespace diphase {
namespace {

int most_faces(const Adjacency& cell_faces) {
  std::size_t most = 0;
  for (Index cell = 0; cell < cell_faces.size(); ++cell) {
    most = std::max(most, cell_faces[cell].size());
  }
  return static_cast<int>(most);
}

class MeshSweep final : public Sweep {
public:
  explicit MeshSweep(const SweepParts& parts)
      : parts_(parts), cells_(parts.mesh.elements().cells), connectivity_(parts.mesh.connectivity()),
        width_(parts.model.width()), boundary_count_(connectivity_.boundary_face_count),
        sites_(boundary_face_sites(connectivity_), parts.boundaries, parts.mesh.dimension()),
        reconstruction_(parts.reconstruction.on_mesh(parts.mesh, width_)), survey_(parts.model),
        products_(parts.model), primitives_(cells_.size() + boundary_count_, width_),
        face_states_(cells_.near(), most_faces(connectivity_.cell_faces) * width_),
        normals_(static_cast<Index>(connectivity_.faces.size()), parts.mesh.dimension()),
        fluxes_(normals_.size(), parts.model.flux_width()), inverse_lengths_(cells_.owned(), 1),
        inner_(boundary_count_, width_), outer_(boundary_count_, width_),
        left_(std::max(batch_size, boundary_count_), width_), right_(batch_size, width_) {
    for (Index face = 0; face < normals_.size(); ++face) {
      set_point(normals_, face, connectivity_.faces[face].normal);
    }
    boundary_sides_ = pack_sides(0, boundary_count_);
    inner_sides_ = pack_sides(boundary_count_, normals_.size());
    pack_cells();
  }

  [[nodiscard]] const Ownership& cells() const override { return cells_; }

  [[nodiscard]] bool borders(Index cell, const IndexSet& set) const override {
    return std::ranges::any_of(connectivity_.cell_faces[cell], [&](Index face) {
      return face >= boundary_count_ && set.contains(connectivity_.across(face, cell));
    });
  }

  [[nodiscard]] double crossing_time(ConstBatch conserved) override {
    return survey_.crossing_time(conserved, inverse_lengths_[0]);
  }

  void advance(const Stage& stage, std::span<double> outflow) override {
    const auto convert = [&](Index first, Index end) {
      parts_.model.to_primitive(stage.current.slice(first, end - first),
                                primitives_.view().slice(first, end - first));
    };
    cells_.update_ghosts(stage.current, [&] { convert(0, cells_.owned()); });
    convert(cells_.owned(), cells_.size());
    reconstruct(stage);
    find_boundary_fluxes(stage.time, outflow);
    find_inner_fluxes();
    update(stage);
  }

private:
  /// Where the states on the two sides of a pack of faces lie, from the start of a variable's array.
  using Sides = std::array<PackIndex, 2>;

  struct CellFace {
    Pack signed_area_over_volume;
    PackIndex face;
  };

  [[nodiscard]] Index place_of_state(Index face, Index cell) const {
    if (cell == no_index || cell >= cells_.near()) {
      return 0; // No owned cell needs that side.
    }
    const auto faces = connectivity_.cell_faces[cell];
    const auto side = static_cast<int>(std::ranges::find(faces, face) - faces.begin());
    return static_cast<Index>(face_states_[side * width_] - face_states_[0]) + cell;
  }

  [[nodiscard]] std::vector<Sides> pack_sides(Index begin, Index end) const {
    std::vector<Sides> packs;
    for (Index first = begin; first < end; first += lanes) {
      const auto side = [&](int which) {
        return PackIndex([&](Index lane) {
          const Index face = std::min(first + lane, end - 1);
          return place_of_state(face, connectivity_.faces[face].cells[which]);
        });
      };
      packs.push_back({side(0), side(1)});
    }
    return packs;
  }

  void pack_cells() {
    sides_per_cell_ = face_states_.width() / width_;
    for (Index first = 0; first < cells_.owned(); first += lanes) {
      const auto cell_of = [&](Index lane) { return std::min(first + lane, cells_.owned() - 1); };
      Pack inverse_length(0.0);
      for (int side = 0; side < sides_per_cell_; ++side) {
        const auto face_of = [&](Index lane) {
          const auto faces = connectivity_.cell_faces[cell_of(lane)];
          return faces[side < std::ssize(faces) ? side : 0];
        };
        const Pack factor = make_pack([&](Index lane) {
          const Index cell = cell_of(lane);
          const Face& face = connectivity_.faces[face_of(lane)];
          const double sign = face.cells[0] == cell ? 1.0 : -1.0;
          return side < std::ssize(connectivity_.cell_faces[cell]) ? sign * face.area / connectivity_.volumes[cell]
                                                                   : 0.0;
        });
        cell_faces_.push_back({factor, PackIndex(face_of)});
        // Twice the volume over the surface: the inner radius of a triangle, and as on a grid for a box.
        inverse_length += 0.5 * abs(factor);
      }
      store(inverse_lengths_[0] + first, inverse_length);
    }
  }

  void reconstruct(const Stage& stage) {

    for (Index face = 0; face < boundary_count_; ++face) {
      copy_point(primitives_, connectivity_.faces[face].cells[0], inner_, face);
    }
    sites_.outer_states(stage.time, inner_, inner_, primitives_.view().slice(cells_.size(), boundary_count_));
    reconstruction_->reconstruct(primitives_, face_states_);
    for (const Index cell : stage.first_order) {
      for (int side = 0; side < sides_per_cell_ && cell < cells_.near(); ++side) {
        for (int variable = 0; variable < width_; ++variable) {
          face_states_[side * width_ + variable][cell] = primitives_[variable][cell];
        }
      }
    }
  }

  [[gnu::flatten]] void gather_states(const Sides* packs, int which, const Batch states) const {
    const ConstBatch source = face_states_;
    for (Index i = 0; i < states.size(); i += lanes) {
      const PackIndex index = packs[i / lanes][which];
      for (int variable = 0; variable < states.width(); ++variable) {
        store(states[variable] + i, index.gather(source[variable]));
      }
    }
  }

  void find_boundary_fluxes(double time, std::span<double> outflow) {
    const Batch states = left_.first(boundary_count_);
    gather_states(boundary_sides_.data(), 0, states);
    sites_.outer_states(time, states, inner_, outer_);
    parts_.flux.evaluate(states, outer_, sites_.normals(), fluxes_.first(boundary_count_));
    for (Index number = 0; number < boundary_count_; ++number) {
      const Face& face = connectivity_.faces[number];
      for (int variable = 0; variable < width_ && face.cells[0] < cells_.owned(); ++variable) {
        outflow[face.boundary * width_ + variable] += face.area * fluxes_[variable][number];
      }
    }
  }

  void find_inner_fluxes() {
    for_each_batch(fluxes_.size() - boundary_count_, [&](Index offset, Index count) {
      gather_states(&inner_sides_[offset / lanes], 0, left_.first(count));
      gather_states(&inner_sides_[offset / lanes], 1, right_.first(count));
      const Index first = boundary_count_ + offset;
      parts_.flux.evaluate(left_.first(count), right_.first(count), normals_.view().slice(first, count),
                           fluxes_.view().slice(first, count));
    });
  }

  [[gnu::flatten]] void update(const Stage stage) {
    const auto divergence = [fluxes = ConstBatch(fluxes_), packs = cell_faces_.data(),
                             sides = sides_per_cell_](int component, Index first) {
      Pack total(0.0);
      for (const CellFace& side : std::span(packs + first / lanes * sides, sides)) {
        total += side.signed_area_over_volume * side.face.gather(fluxes[component]);
      }
      return total;
    };
    for (Index first = 0; first < cells_.owned(); first += lanes) {
      for (int variable = 0; variable < stage.next.width(); ++variable) {
        store(stage.next[variable] + first, stage.updated(variable, first, divergence(variable, first)));
      }
    }
    products_.apply(stage, primitives_.first(cells_.owned()), divergence, stage.next);
  }

  SweepParts parts_;
  const Ownership& cells_;
  const Connectivity& connectivity_;
  int width_;
  Index boundary_count_;
  BoundarySites sites_;
  std::unique_ptr<MeshReconstruction> reconstruction_;
  WaveSurvey survey_;
  Products products_;

  Buffer primitives_;
  Buffer face_states_;
  Buffer normals_;
  Buffer fluxes_;
  Buffer inverse_lengths_;
  Buffer inner_;
  Buffer outer_;
  Buffer left_;
  Buffer right_;
  std::vector<Sides> boundary_sides_;
  std::vector<Sides> inner_sides_;
  int sides_per_cell_ = 0;
  std::vector<CellFace> cell_faces_;
};

} // namespace

std::unique_ptr<Sweep> make_mesh_sweep(const SweepParts& parts) { return std::make_unique<MeshSweep>(parts); }

} // namespace diphase
