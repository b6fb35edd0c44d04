// A source of phase change asks a model for this, so that no phase ever lacks a state.
#pragma once

#include <memory>
#include <string_view>

namespace diphase {

class Saturation;

class SpinodalLimit {
public:
  static constexpr std::string_view name = "spinodal-limit";
  virtual ~SpinodalLimit() = default;

  /// From now on, masses that would put a phase beyond its spinodal count as those of the equilibrium. The source
  /// must then move them there.
  virtual void change_phase_by(std::shared_ptr<const Saturation> saturation) const = 0;
};

} // namespace diphase
