// The points at which a scheme on an unstructured mesh imposes boundary conditions.
#pragma once

#include <diphase/boundary.hpp>
#include <diphase/calculus.hpp>
#include <diphase/mesh.hpp>

#include <memory>
#include <span>
#include <vector>

namespace diphase {

class BoundarySites {
public:
  using Site = BoundarySite;

  /// The sites of one boundary should follow each other, since each run of them is one call.
  BoundarySites(std::span<const Site> sites, std::span<const std::shared_ptr<const Boundary>> conditions,
                int dimension);

  [[nodiscard]] ConstBatch positions() const { return positions_; }
  [[nodiscard]] ConstBatch normals() const { return normals_; }

  /// Boundary::outer_state for all sites. Each batch has a point for each.
  void outer_states(double time, ConstBatch state, ConstBatch inner, Batch outer, ConstBatch trend = {}) const;

  /// Boundary::face_states for all sites. `inside` arrives with the states on the faces.
  void face_states(double time, Batch inside, ConstBatch inner, Batch outside) const;

  /// Boundary::find_holds for all sites, from the primitive state near each.
  [[nodiscard]] std::vector<Hold> holds(double time, ConstBatch state) const;

private:
  struct Patch {
    const Boundary* condition;
    Index first;
    Index count;
  };
  [[nodiscard]] BoundaryPoints points_of(const Patch& patch, double time, ConstBatch state, ConstBatch inner) const;

  std::vector<Patch> patches_;
  Buffer positions_;
  Buffer normals_;
};

/// The centres of the faces on boundaries, in the order of those.
[[nodiscard]] std::vector<BoundarySites::Site> boundary_face_sites(const Connectivity& connectivity);

} // namespace diphase
