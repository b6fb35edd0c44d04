// Compares the positions of fronts. A mean norm cannot tell a misplaced shock from a smeared one.
//
// Fields are first averaged across each axis, into layers one cell thick. That leaves a 1D field as it is. In 2D
// and 3D it keeps plane fronts, and blurs away the curved ones, whose instabilities no two schemes share.
#pragma once

#include <diphase/summary.hpp>

namespace diphase {

class FrontFinder {
public:
  /// All ranks make its calls together.
  FrontFinder(const Mesh& mesh, int axis);

  /// The fronts of either array. Each has a value for each owned cell. Steps far below `range` do not count.
  [[nodiscard]] std::vector<Summary::Front> compare(const std::string& field, const double* a, const double* b,
                                                    double range) const;

private:
  /// What a cell has in one layer.
  struct Slice {
    Index cell;
    Index layer;
    double volume;
    double position;
  };

  void add_slices(Index cell, double start, double thickness);
  [[nodiscard]] std::vector<double> layer_means(const std::function<double(const Slice&)>& value_of) const;
  [[nodiscard]] std::vector<double> layer_scatter(const double* values, const std::vector<double>& means) const;

  const Mesh& mesh_;
  int axis_;
  std::vector<Slice> slices_;
  std::vector<double> volumes_;
  std::vector<double> positions_;
};

} // namespace diphase
