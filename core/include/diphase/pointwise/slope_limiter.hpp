// Builds a limited linear reconstruction from a limiter function, for grids and unstructured meshes alike.
//
//   limiter->offer<Reconstruction>(
//       limit_slopes(Probes::vertices, [](auto ratio) { return min(1.0, ratio); }));
//
// Each variable gets a least-squares gradient, which is probed at some points of the cell. At a probe, the
// ratio R is the change that the neighbouring means allow over the change that the gradient makes. The
// function turns the smallest R into the factor for the gradient. The result stays within bounds if the
// factor is at most R. Linear data on a uniform grid give R = 2, so second order needs a factor of 1 there.
#pragma once

#include <diphase/capabilities/reconstruction.hpp>
#include <diphase/simd/pack.hpp>

#include <functional>

namespace diphase {

enum class Probes : std::uint8_t {
  none, ///< The gradient is left as it is.
  /// Halfway to each face neighbour, within the means of all those. A grid takes each axis by itself.
  /// On other meshes the factor is then cut, if need be, to keep the centres of the faces within those means too.
  faces,
  /// At each vertex, within the means of the cells that share it.
  vertices
};

/// `to_factors` replaces every ratio in a batch with its factor.
[[nodiscard]] std::shared_ptr<const Reconstruction> linear_reconstruction(Probes probes,
                                                                          std::function<void(Batch)> to_factors);

template <class Function>
[[nodiscard]] std::shared_ptr<const Reconstruction> limit_slopes(Probes probes, Function factor) {
  return linear_reconstruction(probes, [factor](Batch ratios) {
    for (int component = 0; component < ratios.width(); ++component) {
      const Batch values = ratios.components(component, 1);
      transform<Pack>(values, factor, values);
    }
  });
}

} // namespace diphase
