// A constant viscosity and conductivity for each phase. Those of a mixture are their means by volume.
#pragma once

#include "common/flow/heat_response.hpp"

#include <diphase/capabilities/diffusivity.hpp>
#include <diphase/source.hpp>

namespace diphase {

class GivenDiffusivity final : public Diffusivity {
public:
  /// Throws InputError.
  GivenDiffusivity(const Options& options, const Source::Context& context);

  [[nodiscard]] bool is_viscous() const override { return viscosity_[0] + viscosity_[1] > 0.0; }
  [[nodiscard]] bool conducts() const override { return temperature_.has_value(); }

  void find_coefficients(ConstBatch conserved, double* viscosity, double* conductivity) const override;
  void find_temperatures(ConstBatch conserved, double* temperature) const override;
  void find_heat_capacities(ConstBatch conserved, const double* temperature, double* capacity) const override;

private:
  void find_field(ConstBatch conserved, int field, double* values) const;

  std::array<double, 2> viscosity_{};
  std::array<double, 2> conductivity_{};
  // Among the fields, where they matter.
  std::optional<int> fraction_;
  std::optional<int> temperature_;

  mutable HeatResponse response_;
};

} // namespace diphase
