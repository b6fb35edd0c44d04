// What result files show of a simulation: its model's fields, and if the case asks for it the curl of its velocity.
#pragma once

#include "engine/schedule/simulation.hpp"

#include <diphase/matrix.hpp>

namespace diphase {

/// All ranks construct it and call `means` together.
class ShownFields {
public:
  /// Throws InputError if there is no such curl.
  ShownFields(const Case& description, Simulation& simulation);

  [[nodiscard]] const Layout& layout() const { return layout_; }

  [[nodiscard]] Buffer means() const;
  /// As CellPolynomials::sample.
  [[nodiscard]] Buffer samples(std::span<const Index> cells, std::span<const Point> points) const;
  /// From each cell's polynomial, or else its mean. All ranks call it together.
  [[nodiscard]] Buffer at(std::span<const Index> cells, std::span<const Point> positions) const;

private:
  [[nodiscard]] const Mesh& mesh() const { return simulation_.mesh(); }
  [[nodiscard]] bool has_slopes() const;
  [[nodiscard]] Buffer widened(Buffer fields) const;
  void put_curl(const Matrix& gradient, Batch values, Index point) const;
  void add_curls_of_means(Batch means) const;
  void add_means_of_curls(Batch means) const;

  Simulation& simulation_;
  Layout layout_;
  int own_width_;
  std::optional<int> velocity_; ///< Its first component, if its curl is shown.
};

} // namespace diphase
