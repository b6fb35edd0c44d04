// The body that a mesh in 1D or 2D stands for. Each volume and face of the mesh counts with a weight w:
//
//   d(w U)/dt + div(w F) = P grad w,
//
// where w is 2 pi r about an axis, 4 pi r^2 about a point, and the cross-section of a duct. P is the flux that a
// vector has across the mesh: for the momentum, the pressure. Other variables have none, and so are conserved.
#pragma once

#include <diphase/options.hpp>

#include <array>
#include <optional>
#include <string_view>

namespace diphase {

/// A stretch of a 1D body. Its pairs are for its lower and its upper end.
struct Reach {
  double length;
  double volume;
  std::array<double, 2> end_areas;   ///< Just inside it.
  std::array<double, 2> least_areas; ///< Of each half.
  /// Whether its area changes faster than a mesh can follow. It then counts with its mean area throughout.
  bool is_abrupt;

  [[nodiscard]] double area_at(int end) const { return is_abrupt ? volume / length : end_areas[end]; }
};

[[nodiscard]] Reach joined(const Reach& lower, const Reach& upper);

/// Where two reaches meet.
struct Junction {
  Junction(const Reach& lower, const Reach& upper);

  double area;                 ///< The narrowest one. The flux passes through that.
  std::array<double, 2> sides; ///< The areas of the two reaches there. Walls close off the difference.
  std::array<bool, 2> is_flat; ///< Whether a reach is abrupt, so that its state has no meaningful slope.
  bool is_step;                ///< If not, all three areas are the same.
};

class Geometry {
public:
  /// A plane, or all of space: w = 1.
  Geometry() = default;
  /// From those of the options 'geometry', 'radius', 'area' and 'diameter' that are there. Throws InputError.
  Geometry(const Options& options, int dimension);

  [[nodiscard]] bool is_plane() const { return kind_ == Kind::plane; }
  [[nodiscard]] bool is_duct() const { return kind_ == Kind::duct; }
  /// The only one along which w may change.
  [[nodiscard]] int axis() const { return axis_; }
  [[nodiscard]] bool varies_along(int axis) const;
  /// The number of directions across the mesh in which the body widens. A duct counts as round.
  [[nodiscard]] int hoop_directions() const { return kind_ == Kind::cylindrical ? 1 : 2; }
  [[nodiscard]] const Location& where() const { return where_; }

  /// It is above 0 even on an axis, so that a face there keeps its normal. Throws InputError where a duct has no
  /// area.
  [[nodiscard]] double weight(const Point& position) const;
  /// In 1D.
  [[nodiscard]] Reach reach(double from, double to) const;

  [[nodiscard]] bool is_same_as(const Geometry& other) const;

private:
  enum class Kind : std::uint8_t { plane, cylindrical, spherical, duct };

  void read_duct(const Options& options, int dimension);
  [[nodiscard]] double volume_between(double from, double to, std::array<double, 2> areas, int halvings) const;

  Kind kind_ = Kind::plane;
  int axis_ = 0;
  Formula size_{1.0};
  bool is_diameter_ = false;
  Location where_;
};

/// A scheme declares that it offers this if it takes Mesh::geometry into account. No other gets such a mesh.
struct Weighted {
  static constexpr std::string_view name = "weighted";
};

/// A source declares that it offers this if its options describe a Geometry. A scheme that is Weighted gets that
/// in place of the source.
struct SetsGeometry {
  static constexpr std::string_view name = "sets-geometry";
};

} // namespace diphase
