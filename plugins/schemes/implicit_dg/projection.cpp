#include "projection.hpp"

#include "tr_bdf2.hpp"

namespace diphase {

Projection::Projection(const Options& options, const Context& context)
    : NodalScheme(context, static_cast<int>(options.integer("degree"))), options_(options),
      settings_(options, context.registry), flow_(model.require<ConstantDensity>()),
      calculus_(space, context.boundaries), surroundings_(context, calculus_),
      convection_(calculus_, surroundings_), stress_(calculus_, viscous_law(calculus_.dimension())),
      pressure_solver_(calculus_, context, settings_),
      trend_(context.registry.add_state("trend", space.points(), model.dimension())),
      primitive_(calculus_.at_nodes(model.width())), initial_pressures_(calculus_.at_boundary()),
      viscosity_(calculus_.at_nodes(2)), masses_(calculus_.at_nodes()), potential_(calculus_.at_nodes()),
      traces_(calculus_.traces()), next_(state.size(), model.width()), preconditioner_(calculus_),
      solver_({"momentum", calculus_.size(), model.dimension(), false,
               [this](ConstBatch changes, Batch results) { apply_momentum(changes, results); },
               [this](ConstBatch residuals, Batch corrections) { preconditioner_.apply(residuals, corrections); }},
              settings_) {
  for (Buffer* vectors : {&first_velocity_, &start_, &carrier_, &changes_, &losses_, &gradient_}) {
    *vectors = calculus_.at_nodes(model.dimension());
  }
}

void Projection::lower_pressure() {
  model.to_primitive(unknowns().conserved, primitive_);
  pressure_solver_.lower(pressure(), 12);
  model.to_conserved(primitive_, unknowns().conserved);
}

void Projection::join(std::span<const Piece> pieces, ConstBatch rows) {
  NodalScheme::join(pieces, rows);
  lower_pressure();
}

void Projection::initialise(const PointFunction& initial_state) {
  ranks::together([&] { NodalScheme::initialise(initial_state); });
  lower_pressure();
  calculus_.find_traces(pressure(), traces_);
  pick(traces_.own, calculus_.faces.on_boundary(), initial_pressures_);
  if (const Diffusivity* law = surroundings_.diffusivity()) {
    law->find_coefficients(unknowns().conserved, viscosity_[0], viscosity_[1]);
    row(viscosity_) /= flow_.density;
  }
  move_to(0.0);
}

void Projection::move_to(double time) {
  surroundings_.move_to(time, primitive_);
  stress_.penalty.set(viscosity_[0], hold_velocities(surroundings_.holds(), stress_.given));
}

double Projection::outlet_pressure(Index site) const {
  return surroundings_.holds()[site].pressure.value_or(initial_pressures_[0][site]);
}

void Projection::find_pressure_gradient(ConstBatch values, bool is_change) {
  calculus_.find_traces(values, traces_);
  const Batch steps = traces_.other;
  row(steps) = 0.5 * (row(traces_.other) - row(traces_.own));
  for (Index site = 0; site < initial_pressures_.size(); ++site) {
    if (surroundings_.is_outlet(site)) {
      const Index point = calculus_.faces.on_boundary()[site];
      steps[0][point] = (is_change ? 0.0 : outlet_pressure(site)) - traces_.own[0][point];
    }
  }
  calculus_.find_gradients(values, steps, gradient_);
}

void Projection::find_accelerations(Batch accelerations) {
  convection_.find_losses(velocity(), false, accelerations);
  stress_.penalty.find_losses(velocity(), stress_.given, losses_);
  find_pressure_gradient(pressure(), false);
  for (int axis = 0; axis < model.dimension(); ++axis) {
    row(accelerations, axis) = row(surroundings_.acceleration(), axis) - row(accelerations, axis) -
                               row(losses_, axis) / calculus_.volumes() - row(gradient_, axis) / flow_.density;
  }
}

/// The Courant number (4.8) has the speed that the fluid has, or that it gains within the step.
double Projection::time_step(double time) {
  model.to_primitive(unknowns().conserved, primitive_);
  move_to(time);
  convection_.set_carrier(velocity());
  find_accelerations(changes_);
  const auto lengths = options_.real("cfl") / space.degree() * calculus_.cell_sizes();
  Row sizes = row(potential_);
  sizes.setZero();
  add_dot_product(1.0, changes_, changes_, sizes);
  const double gaining = std::sqrt((lengths / sizes.sqrt()).minCoeff());
  sizes.setZero();
  add_dot_product(1.0, velocity(), velocity(), sizes);
  sizes = sizes.sqrt();
  surroundings_.add_boundary_speeds(sizes);
  const double moving = (lengths / sizes).minCoeff();
  const double step = ranks::min(moving) < HUGE_VAL ? std::min(moving, 10 * gaining) : gaining;
  return ranks::min(options_.has("max_step") ? std::min(step, options_.real("max_step")) : step);
}

void Projection::apply_momentum(ConstBatch changes, Batch results) {
  apply_helmholtz(masses_, stress_.penalty, changes, results);
  convection_.find_losses(changes, true, losses_);
  for (int axis = 0; axis < model.dimension(); ++axis) {
    row(results, axis) += calculus_.volumes() * row(losses_, axis);
  }
}

/// The guess carries the momentum, as in (3.31) and (3.40).
void Projection::predict(double weight) {
  copy(velocity(), carrier_);
  convection_.set_carrier(carrier_);
  find_accelerations(changes_);
  row(masses_) = calculus_.volumes() / weight;
  for (int axis = 0; axis < model.dimension(); ++axis) {
    row(changes_, axis) = row(masses_) * (row(start_, axis) - row(carrier_, axis) + weight * row(changes_, axis));
    row(losses_, axis) = row(masses_) * row(carrier_, axis);
  }
  // Upwinding adds about so much to the diagonal.
  row(potential_).setZero();
  calculus_.raise_to_crossing_speeds(carrier_, row(potential_));
  row(potential_) = row(masses_) + calculus_.volumes() * row(potential_) * row(inverse_lengths);
  preconditioner_.update(potential_, stress_.penalty);
  solver_.solve(changes_, settings_.tolerance, 1e-15 * norm_of(losses_));
  add_multiple(1.0, changes_, velocity());
}

/// The potential is the change of the pressure, times the weight over the density. The pressure also takes up the
/// stress of the divergence that goes: the rotational form of Timmermans, Minev and van de Vosse (1996).
void Projection::project(Interval stage, double weight, std::span<double> outflow) {
  const FacePoints& faces = calculus_.faces;
  convection_.set_carrier(velocity());
  std::vector<double> volumes(outflow.size() / model.width(), 0.0);
  for (std::size_t site = 0; site < faces.on_boundary().size(); ++site) {
    volumes[faces.site_list()[site].boundary] += convection_.swept()[0][faces.on_boundary()[site]];
  }
  const double compliance = 1.0 / (flow_.sound_speed * flow_.sound_speed * stage.duration * weight);
  copy(convection_.divergence(), potential_);
  pressure_solver_.solve(compliance, stage.start + stage.duration, primitive_, potential_, volumes);
  const Batch removed = losses_.view().components(0, 1);
  copy(convection_.divergence(), removed);
  pressure_solver_.lower(removed, 1);
  row(pressure()) -= 4.0 / 3.0 * flow_.density * row(viscosity_) * (row(removed) + compliance * row(potential_));
  find_pressure_gradient(potential_, true);
  add_multiple(-1.0, gradient_, velocity());
  add_multiple(flow_.density / weight, potential_, pressure());
  for (std::size_t boundary = 0; boundary < volumes.size(); ++boundary) {
    outflow[boundary * model.width() + flow_.masses.front()] += stage.duration * flow_.density * volumes[boundary];
  }
}

/// That of the predicted velocity, for which the penalty's forces are in balance.
void Projection::add_momentum_outflow(double duration, std::span<double> outflow) {
  const FacePoints& faces = calculus_.faces;
  convection_.find_losses(carrier_, false, losses_);
  stress_.penalty.find_fluxes(carrier_, stress_.given, stress_.fluxes);
  calculus_.find_traces(pressure(), traces_);
  for (Index site = 0; site < std::ssize(faces.on_boundary()); ++site) {
    const Index point = faces.on_boundary()[site];
    const double on_face = surroundings_.is_outlet(site) ? outlet_pressure(site) : traces_.own[0][point];
    for (int axis = 0; axis < model.dimension(); ++axis) {
      outflow[faces.site_list()[site].boundary * model.width() + flow_.momentum + axis] +=
          duration * (flow_.density * (convection_.outward()[axis][point] + stress_.fluxes.outward[axis][point]) +
                      on_face * faces.areas()[axis][point]);
    }
  }
}

std::vector<double> Projection::advance(Interval step, const StageHook& after_stage) {
  using tr_bdf2::chi;
  const double weight = tr_bdf2::diagonal * step.duration;
  const Interval trapezoidal{step.start, chi * step.duration};
  const Interval backward{step.start + trapezoidal.duration, step.duration - trapezoidal.duration};
  const Batch trend = trend_.first(calculus_.size());
  std::vector<double> outflow(space.mesh().boundary_names().size() * model.width(), 0.0);

  model.to_primitive(unknowns().conserved, primitive_);
  move_to(step.start);
  copy(velocity(), first_velocity_);
  convection_.set_carrier(first_velocity_);
  find_accelerations(changes_);
  copy(first_velocity_, start_);
  add_multiple(weight, changes_, start_);
  add_multiple(trapezoidal.duration, trend, velocity());
  move_to(backward.start);
  predict(weight);
  project(trapezoidal, weight, outflow);

  for (int axis = 0; axis < model.dimension(); ++axis) {
    const auto change = row(velocity(), axis) - row(first_velocity_, axis);
    row(start_, axis) = row(first_velocity_, axis) + tr_bdf2::earlier / tr_bdf2::diagonal * change;
    row(velocity(), axis) = row(first_velocity_, axis) + change / chi;
  }
  move_to(step.start + step.duration);
  predict(weight);
  copy(velocity(), carrier_);
  project(backward, weight, outflow);
  add_momentum_outflow(step.duration, outflow);

  model.to_conserved(primitive_, next_.first(calculus_.size()));
  reject_step_if_inadmissible(model, unknowns_in(next_));
  if (after_stage) {
    after_stage(StageEnd::of(step), unknowns_in(next_));
  }
  for (int axis = 0; axis < model.dimension(); ++axis) {
    row(trend, axis) = (row(velocity(), axis) - row(first_velocity_, axis)) / step.duration;
  }
  std::swap(state, next_);
  return outflow;
}

} // namespace diphase
