// A slip wall, as the mirror image of the flow inside.
#include <diphase/boundary.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {
namespace {

class Wall final : public Boundary {
public:
  Wall(const Options& /*options*/, const Context& context) : model_(context.model) {}

  void outer_state(const BoundaryPoints& points, Batch outer) const override {
    copy(points.state, outer);
    for (const auto& quantity : model_.variables().primitive) {
      if (quantity.is_vector) {
        reflect(outer.components(quantity.first, quantity.width), points.normals);
      }
    }
  }

private:
  static void reflect(Batch vectors, ConstBatch normals) {
    with_dimension(vectors.width(), [&](auto dimension) {
      using Direction = Vector<Pack, dimension()>;
      transform<Direction, Direction>(
          vectors,
          [](const auto& vector, const auto& normal) { return vector - 2.0 * dot(vector, normal) * normal; },
          vectors, normals);
    });
  }

  const Model& model_;
};

std::vector<Plugin> plugins() {
  return {declare<Boundary, Wall>({.name = "wall", .summary = "A slip wall, or a plane of symmetry."})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
