// Equations of state. pointwise/eos.hpp builds one from a single formula.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

/// The state of a pure substance. Density and temperature fix it even where pressure does not.
template <class Real>
struct DensityTemperature {
  Real density;
  Real temperature;
};

/// A thermodynamically consistent set of properties, from which the others follow.
template <class Real>
struct Properties {
  Real pressure;
  Real energy;                  ///< Internal energy per unit mass.
  Real entropy;                 ///< Per unit mass.
  Real heat_capacity;           ///< The derivative of energy by temperature, at constant density.
  Real pressure_by_density;     ///< The derivative at constant temperature.
  Real pressure_by_temperature; ///< The derivative at constant density.
};

class Eos : public Extensible {
public:
  static constexpr Kind kind = Kind::eos;
  struct Context {};

  /// Turns a batch of DensityTemperature into one of Properties.
  virtual void evaluate(ConstBatch states, Batch properties) const = 0;

  /// False if the case gave no caloric data. Temperature is then a mere parameter of the formulas, on an
  /// arbitrary scale, and models neither take nor report it.
  [[nodiscard]] virtual bool has_temperature() const = 0;

  /// A stable state of the phase. Iterations start there, and stay on its branch.
  [[nodiscard]] virtual DensityTemperature<double> typical_state() const { return {1.0, 300.0}; }
};

} // namespace diphase
