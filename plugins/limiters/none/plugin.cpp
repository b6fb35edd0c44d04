// No limiting. A scheme still falls back where its result would not be admissible.
#include <diphase/capabilities/update_check.hpp>
#include <diphase/limiter.hpp>
#include <diphase/pointwise/slope_limiter.hpp>

namespace diphase {
namespace {

class AdmissibilityJudge final : public Judge {
public:
  explicit AdmissibilityJudge(const Adjacency& point_cells) : point_cells_(point_cells) {}

  void begin_step(ConstBatch /*conserved*/) override {}

  void find_troubled(const Candidate& candidate, IndexSet& troubled) override {
    for (const Violation& violation : candidate.violations) {
      troubled.insert(point_cells_[violation.point]);
    }
  }

private:
  const Adjacency& point_cells_;
};

class AdmissibilityCheck final : public UpdateCheck {
public:
  [[nodiscard]] std::unique_ptr<Judge> make_judge(const PointGraph& graph) const override {
    return std::make_unique<AdmissibilityJudge>(graph.point_cells);
  }
};

class NoLimiter final : public Limiter {
public:
  NoLimiter() {
    offer<Reconstruction>(linear_reconstruction(Probes::none, {}));
    offer<UpdateCheck>(std::make_shared<AdmissibilityCheck>());
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, NoLimiter>({.name = "none",
                                       .summary = "Leaves the scheme at its full order. For smooth flows.",
                                       .offers = {Reconstruction::name, UpdateCheck::name},
                                       .claims = {.order = 2}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
