// A source of phase change asks a model for this, so that no phase ever lacks a state.
#pragma once

#include <diphase/pointwise/capabilities.hpp>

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

/// Stiffened gases have no spinodal.
template <class Physics>
class Pointwise<SpinodalLimit, Physics> final : public SpinodalLimit {
public:
  explicit Pointwise(Physics physics) : physics_(std::move(physics)) {}

  void change_phase_by([[maybe_unused]] std::shared_ptr<const Saturation> saturation) const override {
    if constexpr (Physics::guess_count > 0) {
      physics_.closure().change_phase_by(std::move(saturation));
    }
  }

private:
  Physics physics_;
};

} // namespace diphase
