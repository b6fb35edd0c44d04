// The named data of one simulation. A scheme keeps here whatever core has to restore, write or report.
#pragma once

#include <diphase/batch.hpp>

#include <cstdint>
#include <deque>
#include <map>
#include <string>

namespace diphase {

class FieldRegistry {
public:
  enum class Role : std::uint8_t {
    state,     ///< Carried from step to step. Core restores it when a step is rejected.
    diagnostic ///< A scalar for each owned cell, which outputs show beside the solution.
  };

  struct Field {
    std::string name;
    Role role;
    Buffer values;
  };

  /// The buffer lives as long as the registry. Its owner may swap it with another of the same shape.
  /// Throws std::logic_error if the name is taken.
  Buffer& add(const std::string& name, Role role, Index size, int width);

  /// A count for the run's summary, of a fallback that was taken. It starts at zero.
  std::int64_t& fallback_counter(const std::string& name) { return fallbacks_[name]; }

  /// Copies the fields that hold state, for `restore_state`.
  void save_state();
  void restore_state();

  [[nodiscard]] const std::deque<Field>& fields() const { return fields_; }
  [[nodiscard]] const std::map<std::string, std::int64_t>& fallbacks() const { return fallbacks_; }

private:
  std::deque<Field> fields_;
  std::map<std::string, Buffer> saved_;
  std::map<std::string, std::int64_t> fallbacks_;
};

} // namespace diphase
