// The values that a case gives for the initial state at one point.
#pragma once

#include <diphase/batch.hpp>

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace diphase {

class GivenFields {
public:
  GivenFields(std::span<const std::string> names, ConstBatch values, Index point)
      : names_(names), values_(values), point_(point) {}

  /// Takes the name of a scalar, or of a component such as `velocity_x`. Values are finite.
  [[nodiscard]] std::optional<double> find(std::string_view name) const;

  /// Throws ImpossibleState if the value is not given.
  [[nodiscard]] double require(const std::string& name) const;

  [[nodiscard]] std::span<const std::string> names() const { return names_; }

private:
  std::span<const std::string> names_;
  ConstBatch values_;
  Index point_;
};

} // namespace diphase
