// A number, or an expression in x, y, z and t, as a case file gives it.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/error.hpp>

#include <memory>
#include <string>
#include <vector>

namespace diphase {

class Formula {
public:
  explicit Formula(double constant) : constant_(constant) {}
  /// The variables that an expression may have.
  enum class Names : std::uint8_t { place_and_time, any };
  /// Throws InputError if the expression does not parse.
  Formula(const std::string& expression, const Location& where, Names names = Names::place_and_time);

  [[nodiscard]] bool is_number() const { return parser_ == nullptr; }
  [[nodiscard]] bool varies_in_time() const;
  [[nodiscard]] double number() const { return constant_; }
  [[nodiscard]] const std::string& expression() const { return expression_; }
  /// Its variables other than x, y, z and t.
  [[nodiscard]] std::vector<std::string> other_names() const;

  /// One value for each position. Coordinates past the width of `positions` are zero. A condition gives 1
  /// where it holds, and 0 elsewhere. `others` has an array for each of `other_names`.
  void evaluate(ConstBatch positions, double time, double* values,
                std::span<const double* const> others = {}) const;

private:
  struct Parser;
  double constant_ = 0.0;
  std::string expression_;
  std::shared_ptr<Parser> parser_;
};

/// A key of a case file with a formula, or with a list of them.
struct NamedFormula {
  std::string name;
  std::vector<Formula> components;
  bool is_list;
  Location where;
};

} // namespace diphase
