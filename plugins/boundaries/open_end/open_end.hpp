// The base of conditions that solve for the state on their face, one point and one fluid at a time.
#pragma once

#include "entering_wave.hpp"

#include <diphase/boundary.hpp>
#include <diphase/state_formula.hpp>

namespace diphase {

class OpenEnd : public Boundary {
public:
  OpenEnd(const Options& given, const Context& context);

  [[nodiscard]] bool reads_trend() const final { return true; }
  void outer_state(const BoundaryPoints& points, Batch outer) const final;
  void face_states(const BoundaryPoints& points, Batch inside, Batch outside) const final;

protected:
  /// `point` has just one, and the waves have started from it. `face` arrives with the state inside.
  virtual void solve(const BoundaryPoints& point, Batch face) const = 0;

  /// The value of an option at that point. Throws InputError unless it is in the range.
  [[nodiscard]] double value_of(const char* option, const Range& range, const BoundaryPoints& point) const;
  /// The velocity of fluid that enters from rest, over its outward part. It follows the walls that slope into the
  /// stream, for a stream that met them at an angle would stagnate in the corner.
  [[nodiscard]] Point heading(const BoundaryPoints& point) const;
  /// Writes the state of a fluid that enters from `sources[fluid]`, which has started from `donor`.
  void let_in(int fluid, const FaceState& state, const Point& velocity, Batch face) const;

  Options options;
  const Model& model;
  // For each fluid.
  mutable std::vector<EnteringWave> waves;
  mutable std::vector<Isentrope> sources;
  mutable Buffer donor; ///< The state outside, at one point.

private:
  [[nodiscard]] bool denser_fluid_leaves(ConstBatch face, const Point& normal) const;

  std::vector<RimPiece> rim_;
  std::optional<int> fraction_; ///< The volume fraction between two fluids.
};

/// Throws InputError if the case gives the state outside a velocity.
void refuse_velocity(const Options& options, const char* advice);

} // namespace diphase
