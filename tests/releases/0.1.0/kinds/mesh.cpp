// The unit interval, as an unstructured mesh of equal segments.
#include <diphase/whole_mesh.hpp>

namespace diphase {
namespace {

class Segments final : public MeshSource {
public:
  Segments(const Options& options, const Context& /*context*/)
      : count_(static_cast<Index>(options.integer("cells"))) {}

  [[nodiscard]] Mesh make_mesh() const override {
    return distribute([&] {
      WholeMesh mesh;
      for (Index vertex = 0; vertex <= count_; ++vertex) {
        mesh.positions.push_back({static_cast<double>(vertex) / count_, 0.0, 0.0});
      }
      for (Index cell = 0; cell < count_; ++cell) {
        mesh.shapes.push_back(Shape::segment);
        mesh.cell_vertices.add_row(std::array{cell, cell + 1});
        mesh.cell_labels.push_back(cell);
      }
      mesh.boundary_names = {"left", "right"};
      mesh.side_vertices.add_row(std::array{Index{0}});
      mesh.side_vertices.add_row(std::array{count_});
      mesh.side_boundaries = {0, 1};
      return mesh;
    });
  }

private:
  Index count_;
};

std::vector<Plugin> plugins() {
  return {declare<MeshSource, Segments>({.name = "frozen-mesh",
                                         .summary = "Equal segments from 0 to 1.",
                                         .options = {{.name = "cells",
                                                      .type = Option::Type::integer,
                                                      .default_value = std::int64_t{200},
                                                      .range = Range::at_least(2),
                                                      .help = "Their number."}}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
