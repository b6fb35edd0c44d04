#include "level_reconstruction.hpp"

#include "common/limiting/ladder.hpp"

#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {
namespace {

class SlopesByLevel final : public MeshReconstruction {
public:
  SlopesByLevel(std::unique_ptr<MeshReconstruction> full, std::unique_ptr<MeshReconstruction> limited,
                const double* const& levels)
      : full_(std::move(full)), limited_(std::move(limited)), levels_(levels) {}

  void prepare(const PointTable& states) override {
    full_->prepare(states);
    is_limited_prepared_ = false;
  }

  void reconstruct(const PointTable& states, Index first, Batch face_states) override {
    const Index count = face_states.size();
    full_->reconstruct(states, first, face_states);
    const double* levels = levels_ + first;
    if (std::all_of(levels, levels + count,
                    [](double own) { return own == level::full || own == level::first_order; })) {
      return;
    }
    if (safer_.width() != face_states.width()) {
      safer_ = Buffer(batch_size, face_states.width());
    }
    if (!std::exchange(is_limited_prepared_, true)) {
      limited_->prepare(states);
    }
    limited_->reconstruct(states, first, safer_.first(count));
    for (Index i = 0; i < count; i += lanes) {
      const Pack own = make_pack([&](Index lane) { return levels[std::min(i + lane, count - 1)]; });
      for (int k = 0; k < face_states.width(); ++k) {
        store(face_states[k] + i, level::blend(own, load(face_states[k] + i), load(safer_[k] + i)));
      }
    }
  }

private:
  std::unique_ptr<MeshReconstruction> full_;
  std::unique_ptr<MeshReconstruction> limited_;
  const double* const& levels_;
  bool is_limited_prepared_ = false;
  Buffer safer_;
};

class ReconstructionByLevel final : public Reconstruction {
public:
  explicit ReconstructionByLevel(const double* const& levels) : levels_(levels) {}

  [[nodiscard]] std::unique_ptr<GridReconstruction> on_grid(const Grid& /*grid*/, int /*width*/) const override {
    return nullptr;
  }
  [[nodiscard]] std::unique_ptr<MeshReconstruction> on_mesh(const Mesh& mesh, int width) const override {
    return std::make_unique<SlopesByLevel>(full_->on_mesh(mesh, width), limited_->on_mesh(mesh, width), levels_);
  }

private:
  const double* const& levels_;
  std::shared_ptr<const Reconstruction> full_ = linear_reconstruction(Probes::none, {});
  std::shared_ptr<const Reconstruction> limited_ =
      limit_slopes(Probes::vertices, [](const Pack& ratio) { return min(ratio, 1.0); });
};

} // namespace

std::shared_ptr<const Reconstruction> reconstruction_by_level(const double* const& levels) {
  return std::make_shared<ReconstructionByLevel>(levels);
}

} // namespace diphase
