// What an implicit scheme takes into its own step from the case: the boundaries' holds, forces and diffusion.
#pragma once

#include "common/nodal/nodal_calculus.hpp"
#include "common/stepping/diffusion_operator.hpp"

#include <diphase/capabilities/body_force.hpp>
#include <diphase/capabilities/diffusivity.hpp>
#include <diphase/scheme.hpp>

namespace diphase {

class Surroundings {
public:
  /// Throws InputError.
  Surroundings(const Scheme::Context& context, const NodalCalculus& calculus);

  [[nodiscard]] bool includes(const Source& source) const {
    return (takes_forces_ && source.offers(BodyForce::name)) || source.offers(Diffusivity::name);
  }

  /// Null without one.
  [[nodiscard]] const Diffusivity* diffusivity() const { return diffusivity_; }
  [[nodiscard]] bool has_force() const { return !forces_.empty(); }
  /// See Source::equilibrium.
  [[nodiscard]] const PointFunction& equilibrium() const { return equilibrium_; }

  /// Brings all that follows up to date. All ranks call it together. Throws InputError.
  void move_to(double time, ConstBatch primitive);

  [[nodiscard]] const std::vector<Hold>& holds() const { return holds_; }
  [[nodiscard]] bool is_outlet(Index site) const { return holds_[site].type == Hold::Type::outlet; }
  /// The primitive state outside each point on a boundary.
  [[nodiscard]] ConstBatch outside() const { return outside_; }
  [[nodiscard]] ConstBatch acceleration() const { return acceleration_; }

  /// Raises the speed at each node to that of the boundary beside it.
  void add_boundary_speeds(Row speeds) const;

private:
  const NodalCalculus& calculus_;
  bool takes_forces_; ///< Those on phases with their own velocities are left to the splitting.
  const Diffusivity* diffusivity_ = nullptr;
  std::vector<const BodyForce*> forces_;
  PointFunction equilibrium_;
  bool is_force_known_ = false;
  std::vector<Hold> holds_;
  Buffer inside_;
  Buffer outside_;
  Buffer acceleration_;
};

/// A pressure is held at outlets alone.
[[nodiscard]] std::vector<Held> held_pressures(std::span<const Hold> holds);

} // namespace diphase
