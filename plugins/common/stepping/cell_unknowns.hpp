// The parts of a Scheme that are the same wherever the unknowns are the means of the cells.
#pragma once

#include <diphase/scheme.hpp>

namespace diphase {

/// `state` starts with the owned cells.
inline Unknowns cell_unknowns(const Mesh& mesh, Batch state) {
  return {state.slice(0, mesh.cell_count()), [&mesh](Index cell) { return mesh.cell_centre(cell); },
          [&mesh](Index cell) { return mesh.body_volume(cell); }};
}

/// As Scheme::cell_means.
inline void evaluate_at(const PointFunction& function, ConstBatch state, std::span<const Index> cells,
                        Batch values) {
  Buffer scratch(batch_size, state.width());
  for_each_batch(values.size(), [&](Index first, Index count) {
    function(pick(state, cells.subspan(first, count), scratch), values.slice(first, count));
  });
}

} // namespace diphase
