// A property that a case gives for all phases, as `viscosity`, or for one, as `NAME.viscosity`.
#pragma once

#include <diphase/model.hpp>
#include <diphase/text.hpp>

#include <fmt/core.h>

namespace diphase {

/// The value for each of two phases, in the order of `names`. An option that the case leaves out gives 0. Throws
/// InputError for any other key that names a variable.
template <std::size_t Count>
std::array<std::array<double, 2>, Count> read_phase_properties(const Options& options, const Model& model,
                                                               std::span<const Phase> phases,
                                                               const std::array<const char*, Count>& names) {
  const bool has_two =
      phases.size() > 1 && !model.variables().fields.components_of(phases[0].name + ".volume_fraction").empty();
  std::array<std::array<double, 2>, Count> values{};
  std::vector<std::string> keys;
  for (std::size_t k = 0; k < Count; ++k) {
    values[k].fill(options.has(names[k]) ? options.real(names[k]) : 0.0);
    for (std::size_t phase = 0; phase < 2 && has_two; ++phase) {
      keys.push_back(phases[phase].name + "." + names[k]);
    }
  }
  const auto own_keys = std::ssize(keys);
  keys.insert(keys.end(), names.begin(), names.end());
  for (const auto& [key, given, is_list, where] : options.variables()) {
    const auto place = std::ranges::find(keys, key) - keys.begin();
    if (place >= own_keys) {
      throw InputError(where, fmt::format("unknown key '{}'. {}", key, suggestion(key, keys)));
    }
    if (is_list || !given.front().is_number() || given.front().number() < 0.0) {
      throw InputError(where, fmt::format("'{}' must be a number, at least 0.", key));
    }
    values[place / 2][place % 2] = given.front().number();
  }
  return values;
}

} // namespace diphase
