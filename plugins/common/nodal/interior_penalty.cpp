#include "interior_penalty.hpp"

#include <diphase/simd/pack.hpp>

namespace diphase {
namespace {

/// At each face point, its side's area over the cell's volume. A skewed cell counts with its thinnest part there.
void find_inverse_heights(const Block& block, const BlockGeometry& geometry, Batch results) {
  const ReferenceCell& cell = block.type.reference;
  const Index width = block.type.width;
  const auto by_lane = [&](const Buffer& values) {
    return Eigen::Map<const Eigen::ArrayXXd>(values[0], width, values.size() / width);
  };
  const Eigen::ArrayXXd areas = by_lane(geometry.areas).abs();
  const Eigen::ArrayXd volumes = by_lane(geometry.volumes).rowwise().sum();
  const int count = cell.points_on_side();
  for (int first = 0; first < cell.face_point_count(); first += count) {
    Eigen::ArrayXd largest = areas.middleCols(first, count).rowwise().sum() / volumes;
    for (int point = first; point < first + count && cell.shape != Shape::triangle; ++point) {
      largest = largest.max(cell.line.weight(0) * areas.col(point) /
                            by_lane(geometry.volumes).col(cell.face_points[point].node));
    }
    Eigen::Map<Eigen::ArrayXXd>(results[0] + first * width, width, count).colwise() = largest;
  }
}

} // namespace

InteriorPenalty::InteriorPenalty(const NodalCalculus& calculus, GradientLaw law)
    : calculus_(calculus), faces_(calculus.faces), law_(std::move(law)), width_(law_.width()),
      hoop_(HoopLaw::of(law_, calculus.space.mesh().geometry())), coefficients_(calculus.at_nodes()),
      per_volume_(calculus.at_nodes()), penalties_(calculus.at_faces()), weights_(calculus.at_faces(2)),
      traces_(faces_.ownership().size(), 2 * width_),
      gradients_(calculus.space.most(&CellType::node_points), calculus.dimension() * width_),
      spread_(faces_.most_in_a_block(), gradients_.width()), outward_(spread_.size(), width_),
      steps_(spread_.size(), width_), hoop_forces_(gradients_.size(), calculus.dimension() + 1) {
  for (Buffer& scratch : copies_) {
    scratch = Buffer(gradients_.size(), width_);
  }
  // (3.47) as an inverse length, for the tighter of two cells.
  for (const Block& block : calculus.space.owned_blocks()) {
    find_inverse_heights(block, calculus.space.geometry(block), faces_.part(block, traces_.view()));
    faces_.spread(block, faces_.part(block, traces_.view()));
  }
  faces_.ownership().update_ghosts(traces_);
  const double factor = law_.is_diffusive ? std::pow(calculus.penalised_degree + 1, 2) : 0.0;
  for (Index point = 0; point < faces_.size(); ++point) {
    penalties_[0][point] = factor * norm(get_point(faces_.areas(), point)) *
                           std::max(traces_[0][point], traces_[0][faces_.across()[point]]);
  }
}

InteriorPenalty::Fluxes InteriorPenalty::make_fluxes() const {
  return {calculus_.at_nodes(gradients_.width()), calculus_.at_faces(width_), calculus_.at_faces(width_),
          calculus_.at_nodes(hoop_ ? calculus_.dimension() : 0)};
}

void InteriorPenalty::set(const double* coefficients, std::vector<Held> held) {
  held_ = std::move(held);
  row(coefficients_) = ConstRow(coefficients, coefficients_.size());
  if (law_.is_diffusive) {
    row(per_volume_) = row(coefficients_) / calculus_.volumes();
  } else {
    row(per_volume_) = calculus_.volumes().inverse();
  }
  // Each cell counts with its largest coefficient, which bounds its fluxes.
  const Batch largest = traces_.view().components(0, 1);
  for (const Block& block : calculus_.space.owned_blocks()) {
    const Index width = block.type.width;
    const double* inside = block.read(coefficients_, copies_[0])[0];
    for (Index i = 0; i < width; i += lanes) {
      Pack most(0.0);
      for (Index point = i; point < block.type.node_points(); point += width) {
        most = max(most, load(inside + point));
      }
      for (Index point = i; point < block.type.face_points(); point += width) {
        store(largest[0] + faces_.first(block) + point, most);
      }
    }
    faces_.spread(block, faces_.part(block, largest));
  }
  faces_.ownership().update_ghosts(largest);
  for (Index point = 0; point < faces_.size(); ++point) {
    const double own = largest[0][point];
    const double other = largest[0][faces_.across()[point]];
    const double share = own + other > 0.0 ? other / (own + other) : 0.5;
    weights_[0][point] = share;
    weights_[1][point] = 2.0 * share * own * penalties_[0][point];
  }
}

/// The gradients arrive times the volumes of their nodes.
void InteriorPenalty::follow_law(const Block& block, ConstBatch values, Batch gradients) {
  ConstBatch factors = block.read(per_volume_, copies_[1]);
  const int dimension = calculus_.dimension();
  const Batch forces = hoop_forces_.first(gradients.size());
  if (hoop_) {
    const ConstBatch spreadings = calculus_.space.geometry(block).spreadings;
    for (Index i = 0; i < gradients.size(); i += lanes) {
      Pack stretching(0.0);
      Pack divergence(0.0);
      for (int axis = 0; axis < dimension; ++axis) {
        stretching += load(values[axis] + i) * load(spreadings[axis] + i);
        divergence += load(gradients[axis * width_ + axis] + i);
      }
      const Pack flux = hoop_->hoop_flux(load(factors[0] + i), stretching, divergence);
      for (int axis = 0; axis < dimension; ++axis) {
        store(forces[axis] + i, flux * load(spreadings[axis] + i));
      }
      store(forces[dimension] + i, hoop_->normal_flux(load(factors[0] + i), stretching));
    }
  }
  if (!law_.is_diffusive) {
    for (int k = 0; k < gradients.width(); ++k) {
      row(gradients, k) *= row(factors);
    }
    factors = block.read(coefficients_, copies_[1]);
  }
  law_.flux(factors, gradients, gradients);
  for (int axis = 0; axis < dimension && hoop_; ++axis) {
    row(gradients, axis * width_ + axis) += row(forces, dimension);
  }
}

void InteriorPenalty::find_traces(const Block& block, ConstBatch values) {
  const CellKernels& kernels = *block.type.kernels;
  const ConstBatch own = block.read(values, copies_[0]);
  const Batch traces = faces_.part(block, traces_.view());
  kernels.find_traces(own, traces);
  faces_.spread(block, traces.components(0, width_));
  const Batch gradients = gradients_.first(own.size());
  kernels.find_gradients(own, calculus_.space.geometry(block).metrics, gradients);
  follow_law(block, own, gradients);
  const Batch spread = spread_.first(traces.size());
  kernels.find_traces(gradients, spread);
  faces_.spread(block, spread);
  const ConstBatch areas = faces_.part(block, faces_.areas());
  for (int k = 0; k < width_; ++k) {
    row(traces, width_ + k) = row(spread, k) * row(areas);
    for (int axis = 1; axis < areas.width(); ++axis) {
      row(traces, width_ + k) += row(spread, axis * width_ + k) * row(areas, axis);
    }
  }
}

[[gnu::flatten]] void InteriorPenalty::find_outward(const Block& block, ConstBatch given) {
  const Index first = faces_.first(block);
  const Index* across = faces_.across().data() + first;
  for (int k = 0; k < width_; ++k) {
    const double* values = traces_[k];
    const double* fluxes = traces_[width_ + k];
    for (Index i = 0, count = faces_.count(block); i < count; i += lanes) {
      const auto beyond = [&](const double* from) {
        return ignores_neighbours_ ? Pack(0.0) : make_pack([&](Index lane) { return from[across[i + lane]]; });
      };
      const Pack share = load(weights_[0] + first + i);
      const Pack jump = load(values + first + i) - beyond(values);
      store(steps_[k] + i, -share * jump);
      store(outward_[k] + i, share * load(fluxes + first + i) - (1.0 - share) * beyond(fluxes) +
                                 load(weights_[1] + first + i) * jump);
    }
  }
  impose(block, given);
}

void InteriorPenalty::impose(const Block& block, ConstBatch given) {
  for (const Index site : faces_.sites_of(block)) {
    const Index point = faces_.on_boundary()[site];
    law_.for_each_quantity([&](int number, int first, int count) {
      const auto held = [&](const Point& vector) {
        return held_part(held_[site * law_.quantities() + number], vector, faces_.site_list()[site].normal);
      };
      const Point wanted = given.size() > 0 ? get_point(given.components(first, count), site) : Point::zero();
      const Point jump = held(get_point(traces_.view().components(first, count), point) - wanted);
      const Point flux = held(get_point(traces_.view().components(width_ + first, count), point));
      set_point(steps_.view().components(first, count), point - faces_.first(block), -1.0 * jump);
      set_point(outward_.view().components(first, count), point - faces_.first(block),
                flux + 2.0 * weights_[1][point] * jump);
    });
  }
}

void InteriorPenalty::finish(const Block& block, ConstBatch values, Batch losses, Fluxes* fluxes) {
  const CellKernels& kernels = *block.type.kernels;
  const ConstBatch metrics = calculus_.space.geometry(block).metrics;
  const ConstBatch areas = faces_.part(block, faces_.areas());
  const Batch steps = steps_.first(areas.size());
  const Batch spread = spread_.first(areas.size());
  for (int k = 0; k < spread.width(); ++k) {
    row(spread, k) = row(steps, k % width_) * row(areas, k / width_);
  }
  const Batch gradients =
      fluxes != nullptr ? block.room(fluxes->at_nodes, gradients_) : gradients_.first(block.type.node_points());
  const ConstBatch own = block.read(values, copies_[0]);
  kernels.find_gradients(own, metrics, gradients);
  faces_.collect(block, spread);
  kernels.lift(spread, gradients);
  follow_law(block, own, gradients);
  const Batch forces = hoop_forces_.first(own.size()).components(0, hoop_ ? calculus_.dimension() : 0);
  if (fluxes == nullptr) {
    const Batch result = block.room(losses, copies_[2]);
    faces_.collect(block, outward_);
    kernels.find_divergences({gradients, metrics, outward_}, first_components(width_), result);
    add_multiple(-1.0, forces, result);
    block.commit(result, losses);
    return;
  }
  block.commit(gradients, fluxes->at_nodes);
  if (hoop_) {
    const Batch gains = block.room(fluxes->hoop, copies_[2]);
    for (int axis = 0; axis < forces.width(); ++axis) {
      row(gains, axis) = row(forces, axis) * row(calculus_.space.geometry(block).inverse_volumes);
    }
    block.commit(gains, fluxes->hoop);
  }
  copy(outward_.first(areas.size()), faces_.part(block, fluxes->outward.view()));
  for (int k = 0; k < width_; ++k) {
    row(faces_.part(block, fluxes->face_values.view()), k) =
        row(faces_.part(block, traces_.view()), k) + row(steps, k);
  }
}

void InteriorPenalty::apply(ConstBatch values, ConstBatch given, Batch losses, Fluxes* fluxes) {
  for (const Block& block : calculus_.space.owned_blocks()) {
    find_traces(block, values);
  }
  faces_.ownership().update_ghosts(traces_);
  for (const Block& block : calculus_.space.owned_blocks()) {
    find_outward(block, given);
    finish(block, values, losses, fluxes);
  }
}

/// It probes one node of every cell at a time.
Buffer InteriorPenalty::diagonal() {
  Buffer result = calculus_.at_nodes();
  Buffer probe = calculus_.at_nodes();
  Buffer losses = calculus_.at_nodes();
  ignores_neighbours_ = true;
  for (const Block& block : calculus_.space.owned_blocks()) {
    for (int node = 0; node < block.type.reference.node_count(); ++node) {
      const auto at_node = [&](Buffer& values) { return row(values).segment(block.point(node, 0), block.count()); };
      at_node(probe) = 1.0;
      find_traces(block, probe);
      find_outward(block, {});
      finish(block, probe, losses, nullptr);
      at_node(result) = at_node(losses);
      at_node(probe) = 0.0;
    }
  }
  ignores_neighbours_ = false;
  return result;
}

Buffer InteriorPenalty::boundary_penalties() {
  Buffer result = calculus_.at_nodes();
  for (const Block& block : calculus_.space.owned_blocks()) {
    set_to_zero(outward_);
    for (const Index site : faces_.sites_of(block)) {
      const Index point = faces_.on_boundary()[site];
      outward_[0][point - faces_.first(block)] = held_[site] == Held::nothing ? 0.0 : 2.0 * weights_[1][point];
    }
    const Batch sums = block.room(result, copies_[0]);
    set_to_zero(sums);
    block.type.kernels->lift(outward_, sums);
    block.commit(sums, result);
  }
  return result;
}

} // namespace diphase
