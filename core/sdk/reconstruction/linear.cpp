#include "linear.hpp"

namespace diphase {
namespace {

class LinearReconstruction final : public Reconstruction {
public:
  explicit LinearReconstruction(SlopeLimiting limiting) : limiting_(std::move(limiting)) {}

  [[nodiscard]] std::unique_ptr<GridReconstruction> on_grid(const Grid& /*grid*/, int width) const override {
    return linear_on_grid(limiting_, width);
  }
  [[nodiscard]] std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const override {
    return linear_on_mesh(limiting_, mesh, width);
  }
  [[nodiscard]] bool is_linear() const override { return true; }

private:
  SlopeLimiting limiting_;
};

} // namespace

std::shared_ptr<const Reconstruction> linear_reconstruction(Probes probes, std::function<void(Batch)> to_factors) {
  return std::make_shared<const LinearReconstruction>(SlopeLimiting{probes, std::move(to_factors)});
}

} // namespace diphase
