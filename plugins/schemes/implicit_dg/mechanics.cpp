#include "mechanics.hpp"

namespace diphase {

Fluid::Fluid(const NodalCalculus& calculus, const FlowVariables& variables)
    : at(variables), laplacian(calculus, fourier_law()), push(laplacian.make_fluxes()), mass(calculus.at_nodes()),
      fraction(calculus.at_nodes()), acoustics(calculus.at_nodes(3)),
      free_velocity(calculus.at_nodes(calculus.dimension())), outlet_pressures(calculus.at_boundary()),
      force(calculus.at_nodes(calculus.dimension())), velocity(calculus.at_nodes(calculus.dimension())),
      swept(calculus.at_faces()), expansion(calculus.at_nodes()) {
  row(fraction).setOnes();
}

Mechanics::Mechanics(NodalCalculus& calculus, const Model& model, const Surroundings& surroundings)
    : calculus_(calculus), split_(model.require<AcousticSplit>()), surroundings_(surroundings),
      vectors_(calculus.at_nodes(calculus.dimension())), scalars_(calculus.at_nodes(2)),
      at_faces_(calculus.at_faces()), traces_(calculus.traces(calculus.dimension())) {
  for (const FlowVariables& variables : split_.fluids) {
    std::vector<int>& carried = fluids.emplace_back(calculus, variables).carried;
    for (int k = 0; k < model.equation_count(); ++k) {
      const bool is_momentum = k >= variables.momentum && k < variables.momentum + calculus.dimension();
      if (split_.fluids.size() == 1 || is_momentum || k == variables.energies.front() ||
          std::ranges::count(variables.masses, k) > 0) {
        carried.push_back(k);
      }
    }
  }
  if (has_interface()) {
    interface = {calculus.at_nodes(calculus.dimension()), calculus.at_faces(), calculus.at_nodes()};
    face_fraction_ = calculus.at_faces();
    face_share_ = calculus.at_faces();
  }
}

void Mechanics::freeze(ConstBatch state, double weight) {
  weight_ = weight;
  if (has_interface()) {
    row(fluids[0].fraction) = row(state, split_.fraction.value_or(0));
    row(fluids[1].fraction) = 1.0 - row(fluids[0].fraction);
    calculus_.find_traces(fluids[0].acoustics.view().components(2, 1), traces_);
    row(face_share_) = 0.5 * (row(traces_.own) + row(traces_.other));
    calculus_.find_traces(fluids[0].fraction, traces_);
    row(face_fraction_) = 0.5 * (row(traces_.own) + row(traces_.other));
  }
  for (Fluid& fluid : fluids) {
    add_up_masses(fluid.at, state, row(fluid.mass));
    row(scalars_) = row(fluid.fraction) / row(fluid.mass);
    fluid.laplacian.set(scalars_[0], held_pressures(surroundings_.holds()));
  }
}

void Mechanics::find_forces(ConstBatch pressures, Part part) {
  if (has_interface()) {
    find_coupled_forces(pressures, part);
    return;
  }
  Fluid& fluid = fluids.front();
  fluid.laplacian.find_fluxes(
      pressures, part == Part::whole ? std::as_const(fluid.outlet_pressures).view() : ConstBatch(), fluid.push);
  for (int axis = 0; axis < calculus_.dimension(); ++axis) {
    row(fluid.force, axis) = row(fluid.mass) * row(fluid.push.at_nodes, axis);
  }
}

template <class Given>
void Mechanics::find_steps(ConstBatch values, Part part, const Given& given, Batch steps) {
  calculus_.find_traces(values, traces_);
  row(steps) = 0.5 * (row(traces_.other) - row(traces_.own));
  for (Index site = 0; site < std::ssize(surroundings_.holds()); ++site) {
    if (const Index point = calculus_.faces.on_boundary()[site]; surroundings_.is_outlet(site)) {
      steps[0][point] =
          (part == Part::whole ? given(site, calculus_.faces.nearest_nodes()[site]) : 0.0) - traces_.own[0][point];
    }
  }
}

/// The force is -grad(alpha (p - p_I)) - alpha grad p_I, with centred values on the faces. In this form it is minus
/// the transpose of the expansions, so that sound gains no energy at a jump of alpha. A penalty on the same jumps
/// joins it.
void Mechanics::find_coupled_forces(ConstBatch pressures, Part part) {
  const Batch common = scalars_.view().components(0, 1);
  const Batch excess = scalars_.view().components(1, 1);
  const auto given_common = [&](Index site, Index node) {
    return fluids[0].pressure_share()[node] * fluids[0].outlet_pressures[0][site] +
           fluids[1].pressure_share()[node] * fluids[1].outlet_pressures[0][site];
  };
  row(common) = fluids[0].pressure_share() * row(pressures, 0) + fluids[1].pressure_share() * row(pressures, 1);
  row(at_faces_).setZero();
  calculus_.find_gradients(common, at_faces_, vectors_);
  find_steps(common, part, given_common, at_faces_);
  for (int k = 0; k < 2; ++k) {
    Fluid& fluid = fluids[k];
    const auto given_excess = [&](Index site, Index node) {
      return fluid.fraction[0][node] * (fluid.outlet_pressures[0][site] - given_common(site, node));
    };
    const auto on_faces = k + (1.0 - 2 * k) * row(face_fraction_);
    const Batch steps = fluid.push.face_values;
    row(excess) = row(fluid.fraction) * (row(pressures, k) - row(common));
    find_steps(excess, part, given_excess, steps);
    row(steps) += on_faces * row(at_faces_);
    calculus_.find_gradients(excess, steps, fluid.force);
    for (int axis = 0; axis < calculus_.dimension(); ++axis) {
      row(fluid.force, axis) = -row(fluid.force, axis) - row(fluid.fraction) * row(vectors_, axis);
    }
    row(fluid.push.outward) = -2.0 * fluid.laplacian.penalties() * row(steps) / on_faces.abs().max(1e-12);
  }
}

void Mechanics::find_velocities(Part part) {
  for (Fluid& fluid : fluids) {
    for (int axis = 0; axis < calculus_.dimension(); ++axis) {
      row(fluid.velocity, axis) = weight_ * row(fluid.force, axis) / row(fluid.mass);
    }
    if (part == Part::whole) {
      add_multiple(1.0, fluid.free_velocity, fluid.velocity);
    }
  }
}

void Mechanics::find_swept(Fluid& fluid, Part part) {
  const FacePoints& faces = calculus_.faces;
  for (int axis = 0; axis < vectors_.width(); ++axis) {
    row(vectors_, axis) = row(fluid.velocity, axis) - weight_ * row(fluid.push.at_nodes, axis);
  }
  calculus_.find_traces(vectors_, traces_);
  row(fluid.swept) = weight_ * row(fluid.push.outward);
  for (int axis = 0; axis < vectors_.width(); ++axis) {
    const Row own = row(traces_.own, axis);
    const Row other = row(traces_.other, axis);
    if (has_interface()) {
      row(fluid.swept) += 0.5 * row(faces.areas(), axis) * (own + other);
    } else {
      row(fluid.swept) += row(faces.areas(), axis) * (other + fluid.laplacian.shares() * (own - other));
    }
  }
  for (Index site = 0; site < std::ssize(faces.on_boundary()); ++site) {
    if (const Hold& hold = surroundings_.holds()[site]; hold.type != Hold::Type::outlet) {
      const Index point = faces.on_boundary()[site];
      const Point velocity =
          hold.is_wall() ? hold.velocity
                         : get_point(surroundings_.outside().components(fluid.at.velocity, vectors_.width()), site);
      fluid.swept[0][point] = part == Part::whole ? dot(velocity, get_point(faces.areas(), point)) : 0.0;
    }
  }
}

void Mechanics::find_expansions(Part part) {
  for (Fluid& fluid : fluids) {
    find_swept(fluid, part);
  }
  if (has_interface()) {
    find_coupled_expansions();
  } else {
    calculus_.find_divergences(fluids[0].velocity, fluids[0].swept, fluids[0].expansion);
  }
}

void Mechanics::find_fraction_divergence(ConstBatch velocity, ConstBatch swept, Batch divergence) {
  for (int axis = 0; axis < vectors_.width(); ++axis) {
    row(vectors_, axis) = row(fluids[0].fraction) * row(velocity, axis);
  }
  row(at_faces_) = row(face_fraction_) * row(swept);
  calculus_.find_divergences(vectors_, at_faces_, divergence);
}

/// A phase expands at (d(alpha)/dt + div(alpha u)) / alpha. So where it slips past the interface, that is implicit
/// too.
void Mechanics::find_coupled_expansions() {
  Fluid& first = fluids[0];
  Fluid& second = fluids[1];
  for (int axis = 0; axis < vectors_.width(); ++axis) {
    row(interface.velocity, axis) =
        first.velocity_share() * row(first.velocity, axis) + second.velocity_share() * row(second.velocity, axis);
  }
  row(interface.swept) = row(face_share_) * row(first.swept) + (1.0 - row(face_share_)) * row(second.swept);
  calculus_.find_divergences(interface.velocity, interface.swept, interface.divergence);
  const Batch growth = scalars_.view().components(0, 1);
  find_fraction_divergence(interface.velocity, interface.swept, growth);
  row(growth) = row(first.fraction) * row(interface.divergence) - row(growth);

  find_fraction_divergence(first.velocity, first.swept, first.expansion);
  row(first.expansion) = (row(first.expansion) + row(growth)) / row(first.fraction);
  const Batch of_first = scalars_.view().components(1, 1);
  find_fraction_divergence(second.velocity, second.swept, of_first);
  calculus_.find_divergences(second.velocity, second.swept, second.expansion);
  row(second.expansion) = (row(second.expansion) - row(of_first) - row(growth)) / row(second.fraction);
}

} // namespace diphase
