// Two phases whose pressures follow from their densities, by any barotropic equations of state.
#pragma once

#include "common/thermo/trace.hpp"

#include "common/thermo/phase_count.hpp"

#include <diphase/pointwise/given_fields.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {

template <class Real>
struct PhasePressures {
  std::array<Real, 2> pressure;
  std::array<Real, 2> modulus; ///< rho c^2
};

class BarotropicPair {
public:
  explicit BarotropicPair(const std::vector<Phase>& phases);

  [[nodiscard]] const std::string& name(int phase) const { return phases_[phase].name; }

  /// A PhasePressures for each pair of densities. They may lie in the first two components of the result.
  void evaluate(ConstBatch densities, Batch results) const;

  struct Mixture {
    std::array<double, 2> density;
    double fraction; ///< Of the first phase's volume.
  };
  /// Throws ImpossibleState.
  [[nodiscard]] Mixture solve(const GivenFields& given) const;

private:
  TraceNotice notice_;
  [[nodiscard]] double density_of(int phase, const GivenFields& given) const;

  std::vector<Phase> phases_;
  std::shared_ptr<Buffer> scratch_;
};

} // namespace diphase
