// A box of equal cells.
#include "lattice.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace diphase {
namespace {

/// It leaves room in an Index for ghosts, and for the corners of all cells.
constexpr double max_cells = 2e8;

class Box final : public MeshSource {
public:
  Box(const Options& options, const Context& /*context*/) {
    read_extent(options);
    read_periodicity(options);
    const std::string& element = options.text("element");
    if (element == "triangle" && grid_.dimension != 2) {
      options.reject("element", "triangles need a 2D box. Remove 'element', or add a second axis.");
    }
    is_cartesian_ = element != "triangle";
    shape_ = is_cartesian_ ? grid_.shape() : Shape::triangle;
  }

  [[nodiscard]] Mesh make_mesh() const override {
    const auto elements = [this] { return box_elements(grid_, shape_); };
    return is_cartesian_ ? Mesh(boundary_names_, grid_, elements) : Mesh(boundary_names_, elements());
  }

private:
  void read_extent(const Options& options) {
    const auto& cells = options.integers("cells");
    const auto& lower = options.reals("lower");
    const auto& upper = options.reals("upper");
    if (cells.empty() || cells.size() > 2) {
      options.reject("cells", "'cells' must have one number for a 1D box, or two for a 2D box.");
    }
    for (const char* corner : {"lower", "upper"}) {
      if (options.reals(corner).size() != cells.size()) {
        options.reject(corner,
                       fmt::format("'{}' has {} number(s) and 'cells' has {}. Give each one for every axis.",
                                   corner, options.reals(corner).size(), cells.size()));
      }
    }
    grid_.dimension = static_cast<int>(cells.size());
    double count = 1.0;
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      if (!(lower[axis] < upper[axis])) {
        options.reject("upper", fmt::format("along {}, 'upper' is {} and 'lower' is {}. Make 'upper' the larger.",
                                            axis_names[axis], upper[axis], lower[axis]));
      }
      count *= static_cast<double>(cells[axis]);
      if (count > max_cells) {
        options.reject("cells", fmt::format("a box holds at most {:g} cells. Make it coarser.", max_cells));
      }
      grid_.lower[axis] = lower[axis];
      grid_.upper[axis] = upper[axis];
      grid_.cells[axis] = static_cast<Index>(cells[axis]);
    }
  }

  void read_periodicity(const Options& options) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      const std::string name = axis_names[axis];
      const bool is_periodic = std::ranges::count(options.texts("periodic"), name) > 0;
      if (axis >= grid_.dimension && is_periodic) {
        options.reject("periodic", fmt::format("this {}D box has no axis '{}'. Remove it.", grid_.dimension, name));
      }
      if (axis < grid_.dimension && !is_periodic) {
        const auto first = static_cast<BoundaryId>(boundary_names_.size());
        grid_.boundaries[axis] = {first, first + 1};
        boundary_names_.insert(boundary_names_.end(), {name + "min", name + "max"});
      }
    }
  }

  Grid grid_;
  Shape shape_{};
  bool is_cartesian_ = true;
  std::vector<std::string> boundary_names_;
};

std::vector<Plugin> plugins() {
  using Type = Option::Type;
  return {declare<MeshSource, Box>(
      {.name = "box",
       .summary = "A box of equal cells. Its boundaries are xmin, xmax, ymin and ymax.",
       .options = {{.name = "lower", .type = Type::reals, .unit = "m", .help = "The lowest corner."},
                   {.name = "upper", .type = Type::reals, .unit = "m", .help = "The highest corner."},
                   {.name = "cells",
                    .type = Type::integers,
                    .range = Range::at_least(1),
                    .help = "The number of cells along each axis."},
                   {.name = "element",
                    .type = Type::text,
                    .default_value = "cartesian",
                    .choices = {"cartesian", "quadrilateral", "triangle"},
                    .help = "'triangle' splits each cell of a 2D box in two. The others leave it whole."},
                   {.name = "periodic",
                    .type = Type::texts,
                    .default_value = std::vector<std::string>{},
                    .choices = {"x", "y", "z"},
                    .help = "The axes along which the box wraps round."}}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
