// Glimm's update of single points in 1D, with van der Corput's sequence in place of random numbers.
// Bacigaluppi, Abgrall and Kaman, §4.1.
#pragma once

#include <diphase/scheme.hpp>

#include <array>

namespace diphase {

/// The digits of `number` in base 2, mirrored about the point: 1/2, 1/4, 3/4, 1/8 and so on from 1.
[[nodiscard]] double van_der_corput(std::uint64_t number);

class RandomChoice {
public:
  /// Throws InputError unless the mesh is 1D. It keeps its place in the sequence in the registry.
  RandomChoice(const Scheme::Context& context, const Ownership& points);

  /// Throws InputError if the model cannot solve Riemann problems without its sources.
  void check_model(ConstBatch conserved) const;

  /// The interval that a point stands for.
  struct Span {
    std::array<Index, 2> neighbours; ///< Below and above.
    double length;
  };

  /// Sets a point of `conserved` to the state at this step's place in its span, after `duration`. It leaves the
  /// point alone if no wave has got there.
  void update(ConstBatch primitive, Index point, const Span& span, double duration, Batch conserved);

  /// Moves on to the next place, after a step.
  void next();

private:
  const Model& model_;
  Buffer& draws_; ///< The same count at each point, since the registry holds only fields.
  Buffer scratch_;
};

} // namespace diphase
