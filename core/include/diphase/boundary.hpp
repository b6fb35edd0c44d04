// Boundary conditions. A condition gives the state outside, against which a scheme solves a Riemann problem. Or it
// solves that problem itself, and gives the state on the face: all schemes then pass the same flux.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/model.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

struct BoundaryPoints {
  double time;
  ConstBatch positions;
  ConstBatch normals; ///< Outward, of unit length.
  ConstBatch state;   ///< The primitive state on the inner side of the boundary.
  ConstBatch inner;   ///< The primitive state about half a cell further in.
  /// How much the vectors of `state` change up to the place outside, if they go on as they do inside. It is empty
  /// unless that place is the mirror image of a cell, and the condition `reads_trend`.
  ConstBatch trend{};
};

/// What a boundary holds at one point, for the terms that no Riemann solver covers: diffusion, and an implicit
/// pressure.
struct Hold {
  enum class Type : std::uint8_t { unknown, outlet, inlet, slip_wall, no_slip_wall };

  Type type = Type::unknown;
  Point velocity = Point::zero();      ///< Of a wall or an inlet.
  std::optional<double> temperature{}; ///< Without one, no heat is conducted through it.
  std::optional<double> pressure{};    ///< Of an outlet. Without one, an implicit scheme keeps the initial one.

  [[nodiscard]] bool is_wall() const { return type == Type::slip_wall || type == Type::no_slip_wall; }
};

/// A piece of the line on which a boundary ends. In 2D it is a point.
struct RimPiece {
  Point centre;
  double length;
  /// How far a wall there deflects a stream that enters along the normal, for each metre that it goes in.
  Point slope;
};

class Boundary : public Extensible {
public:
  static constexpr Kind kind = Kind::boundary;
  struct Context {
    const Model& model;
    /// It is empty unless the condition covers its boundary, and some wall slopes into the stream. It lasts only as
    /// long as the call.
    std::span<const RimPiece> rim{};
  };

  /// Whether no fluid ever passes.
  [[nodiscard]] virtual bool is_wall() const { return false; }

  /// Whether the state outside is only ever a copy or a mirror image of the one inside. The time step then need not
  /// allow for its waves.
  [[nodiscard]] virtual bool only_echoes() const { return false; }

  /// Whether it wants BoundaryPoints::trend. Without that, a cell beside it may get no slope of velocity, which in
  /// a slow flow puts its pressure off by rho c times the change of velocity.
  [[nodiscard]] virtual bool reads_trend() const { return false; }

  /// Writes the primitive state on the outer side.
  virtual void outer_state(const BoundaryPoints& points, Batch outer) const = 0;

  /// Writes the two states between which a scheme finds the flux. `inside` arrives with BoundaryPoints::state, and
  /// may be that same batch, so nothing past its last point may change. A condition that knows the state on its
  /// face writes it to both.
  virtual void face_states(const BoundaryPoints& points, Batch /*inside*/, Batch outside) const {
    outer_state(points, outside);
  }

  /// Fills in a Hold for each of at most `batch_size` points. Each arrives as a default one.
  virtual void find_holds(const BoundaryPoints& /*points*/, std::span<Hold> /*holds*/) const {}
};

} // namespace diphase
