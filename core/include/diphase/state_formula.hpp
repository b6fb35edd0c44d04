// A state that a case describes by fields, each of which may vary in space and time.
#pragma once

#include <diphase/formula.hpp>
#include <diphase/model.hpp>

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace diphase {

/// A formula for one component of a layout.
struct ComponentFormula {
  int component;
  Formula formula;
  Location where;
};

/// Splits vectors into components. Throws InputError for a name that the layout lacks, and then offers its
/// names and `other_keys`.
[[nodiscard]] std::vector<ComponentFormula>
match_components(std::span<const NamedFormula> given, const Layout& layout, std::vector<std::string> other_keys);

class StateFormula {
public:
  /// With a value of 1, the temperature follows from the pressure or the other way round: see SaturationCurve.
  static constexpr std::string_view saturated_key = "saturated";

  /// `role` is for messages, such as "initial state". The caller of `evaluate` gives the field `supplied`, if
  /// there is one. Throws InputError for an unknown field, and for a uniform state that is impossible.
  StateFormula(const Model& model, std::span<const NamedFormula> given, Location where, std::string role,
               const std::optional<std::string>& supplied = {});

  /// Whether any of its own fields is an expression.
  [[nodiscard]] bool varies() const;

  /// Throws InputError where the state is impossible.
  void evaluate(ConstBatch positions, double time, Batch primitive, const double* supplied = nullptr);

private:
  void compute(ConstBatch positions, double time, Batch primitive, const double* supplied);
  void prepare_saturation(const Location& where);
  /// Fills in the last of `values`. Throws ImpossibleState.
  void saturate(Batch values) const;

  const Model& model_;
  Location where_;
  std::string role_;
  std::vector<ComponentFormula> formulas_;
  std::vector<std::string>
      names_; ///< Of the formulas, then of the supplied field, and then of one that saturation gives.
  bool is_saturated_ = false;
  std::optional<Buffer> uniform_state_;
  Buffer values_;
  Buffer conserved_;
};

} // namespace diphase
