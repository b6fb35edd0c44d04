// The least that an update check does: it finds the cells around the points that are not admissible.
#pragma once

#include <diphase/capabilities/update_check.hpp>

namespace diphase {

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

} // namespace diphase
