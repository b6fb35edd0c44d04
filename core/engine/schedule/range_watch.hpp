// Warns, once for each phase, when it leaves the states that its equation of state was fitted to.
#pragma once

#include <diphase/capabilities/fitted_range.hpp>
#include <diphase/model.hpp>

namespace diphase {

class RangeWatch {
public:
  RangeWatch(const std::vector<Phase>& phases, const Layout& fields);

  [[nodiscard]] bool is_idle() const { return watched_.empty(); }
  /// All ranks call it together, with the fields of their cells.
  void look_at(ConstBatch fields, const std::string& scheme, double time);

private:
  struct Watched {
    std::string name;
    FittedRange range;
    int temperature;
    int pressure;
    std::vector<int> volume_fraction; ///< Empty for a single phase.
  };

  std::vector<Watched> watched_;
};

} // namespace diphase
