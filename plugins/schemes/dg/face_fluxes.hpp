// The fluxes through the faces of one block. Both cells of a face find the same one, to the bit. So a block may be
// updated by itself, or borrow what its neighbours have found.
//
// A face stands on the lower level of its two cells, and takes both its states from that level.
#pragma once

#include "block_links.hpp"

#include "common/flow/area_step.hpp"
#include "common/limiting/two_phase_slopes.hpp"

#include <diphase/capabilities/riemann_flux.hpp>
#include <diphase/model.hpp>

namespace diphase {

/// The parts of what a slot holds for each face point, each as wide as a state. The last two are those of
/// `look_outwards`, and are there only if some cell has left the top level.
enum FacePart : std::uint8_t { trace_part, node_part, behind_part, face_part_count };

struct BlockStates {
  const Block& block;
  const BlockGeometry& geometry;
  const BlockLinks& links;
  ConstBatch primitive; ///< With scaled masses, as in the slots: see MassScaling.
  ConstBatch own;       ///< Its slot.
  ConstBatch slots;     ///< All of them.
  // The same two for BlockFluxes::outward. The second is empty unless the blocks before this one have filled
  // theirs.
  Batch outward;
  ConstBatch lent;
  double time;
};

class FaceFluxes {
public:
  FaceFluxes(const NodalSpace& space, const Model& model, const RiemannFlux& flux);

  /// Fills BlockStates::outward. `levels` has one for each side and lane, or is null if all are on top.
  void find(const BlockStates& states, const double* levels);

  /// The states of the nodes across, after a call with levels.
  [[nodiscard]] ConstBatch beyond() const { return part(others_, node_part); }

private:
  template <class Values>
  [[nodiscard]] auto part(Values& values, FacePart which) const -> decltype(values.view()) {
    return values.view().components(which * width_, width_);
  }

  /// Fetches what the slots hold across one side, and passes it to `use(component, face point, pack)`.
  template <class Use>
  static void gather(const BlockStates& states, int side, ConstBatch slots, const Use& use);
  void lower_states(const BlockStates& states, const double* levels);
  /// Puts the states outside into `outer`. If `on_faces` is not empty, it holds those of `inside`, and the two
  /// become those of Boundary::face_states. The batches have all face points.
  void impose(const BlockStates& states, ConstBatch inside, const std::function<void(Index, Index)>& find_inner,
              Batch outer, Batch on_faces = {});
  /// Narrows the states in `sides_`, and leaves what the block's own cells gain by that in `surpluses_`.
  void pass_steps(const BlockStates& states, int side, AreaStep& step);
  void find_inner_state(const BlockStates& states, const double* levels, Index number, Index point);
  void solve(const BlockStates& states, int side, ConstBatch own);

  const RiemannFlux& flux_;
  MassScaling scaling_;
  int width_;
  int flux_width_;
  Buffer others_; ///< As a slot.
  Buffer lowered_;
  // For one side.
  std::array<Buffer, 2> sides_;
  Buffer fluxes_;
  // At the points on boundaries.
  Buffer inside_;
  Buffer inner_;
  Buffer outside_;
  std::unique_ptr<AreaStep> step_; ///< Null unless a duct has steps.
  Buffer surpluses_;               ///< For one side, and one point more for those of the neighbours.
};

} // namespace diphase
