// A formula that may read the fields of a model too, by the names of their components.
#pragma once

#include <diphase/formula.hpp>
#include <diphase/variables.hpp>

namespace diphase {

class FieldFormula {
public:
  /// Throws InputError if the formula has a name that `fields` lacks.
  FieldFormula(Formula formula, const Layout& fields, const Location& where);

  [[nodiscard]] bool reads_fields() const { return !components_.empty(); }

  /// `fields` may be empty unless it reads them.
  void evaluate(ConstBatch positions, double time, ConstBatch fields, double* values) const;

private:
  Formula formula_;
  std::vector<int> components_;
};

} // namespace diphase
