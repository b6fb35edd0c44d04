// Turns the [[initial]] entries of a case into a model's primitive states.
#pragma once

#include <diphase/driver/case.hpp>
#include <diphase/model.hpp>

#include <vector>

namespace diphase {

class InitialState {
public:
  /// Throws InputError for fields that the model lacks, and for a uniform state that is impossible.
  InitialState(const Case& description, const Model& model);

  /// A PointFunction. Throws InputError where no entry applies or the state is impossible.
  void evaluate(ConstBatch positions, Batch primitive);

private:
  /// An entry with its vectors split into components.
  struct Region {
    const Case::InitialEntry& entry;
    std::vector<std::string> names{};
    std::vector<Formula> formulas{};
    std::vector<Location> places{};
    std::optional<Buffer> uniform_state{};
  };

  [[nodiscard]] Region make_region(const Case::InitialEntry& entry) const;
  void compute_states(const Region& region, ConstBatch positions, Batch primitive);

  const Model& model_;
  Location where_;
  std::vector<Region> regions_;
  Buffer positions_;
  Buffer values_;
  Buffer primitive_;
  Buffer conserved_;
};

} // namespace diphase
