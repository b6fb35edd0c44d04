#include "euler_step.hpp"

namespace diphase {

EulerStep::EulerStep(const NodalSpace& space, const Scheme::Context& context, const RiemannFlux& flux)
    : space_(space), model_(context.model), boundary_count_(context.boundaries.size()),
      plan_(space, context.boundaries), faces_(space, model_, flux),
      hanging_(space.mesh().is_adaptive() ? std::make_unique<HangingFluxes>(space, model_, flux) : nullptr),
      subcells_(space, model_, flux),
      hoop_(space.mesh().geometry().is_plane() ? nullptr : std::make_unique<HoopFlux>(model_)),
      traces_(plan_.slot_count * plan_.slot_size, face_part_count * model_.width()),
      outward_(traces_.size(), model_.flux_width()), outflows_(plan_.links.size()),
      current_(space.most(&CellType::node_points), model_.width()), next_(current_.size(), model_.width()),
      fluxes_(current_.size(), model_.dimension() * model_.flux_width()),
      divergences_(current_.size(), model_.flux_width()),
      subcell_divergences_(current_.size(), model_.flux_width()),
      coefficients_(current_.size(), static_cast<int>(model_.variables().products.size())),
      levels_(space.most([](const CellType& type) { return (type.reference.sides.size() + 1) * type.width; }), 1),
      traces_task_(context.registry.profile().task("traces")),
      fluxes_task_(context.registry.profile().task("fluxes")),
      volume_task_(context.registry.profile().task("volume integrals")),
      subcells_task_(context.registry.profile().task("subcells")),
      update_task_(context.registry.profile().task("update")) {
  for (Index slot = 0; slot < plan_.slot_count; ++slot) {
    primitives_.emplace_back(current_.size(), model_.width());
  }
  for (int component = 0; component < model_.flux_width(); ++component) {
    if (component < model_.equation_count() || component >= model_.width()) {
      moving_.push_back(component);
    }
  }
}

void EulerStep::advance(const Input& input, const IndexSet* cells, std::vector<Violation>& violations) {
  is_prepared_.assign(space_.blocks().size(), false);
  is_chosen_.assign(space_.blocks().size(), cells == nullptr);
  if (cells != nullptr) {
    for (const Index cell : *cells) {
      is_chosen_[space_.seat(cell).block] = true;
    }
  }
  ranks::together([&] {
    if (hanging_ && cells == nullptr) {
      const auto timing = fluxes_task_.start();
      hanging_->prepare(input.current);
    }
    for (Index number = 0; number < std::ssize(plan_.links); ++number) {
      if (!is_chosen_[number]) {
        continue;
      }
      for (const Index needed : plan_.links[number].needed_blocks) {
        prepare(input, needed);
      }
      update(input, number, cells == nullptr && input.levels == nullptr, violations);
    }
  });
}

void EulerStep::prepare(const Input& input, Index number) {
  if (is_prepared_[number]) {
    return;
  }
  is_prepared_[number] = true;
  const auto timing = traces_task_.start();
  const Block& block = space_.blocks()[number];
  const Batch primitive = primitives_[plan_.slots[number]].first(block.type.node_points());
  const Batch slot = traces_.view().slice(plan_.slots[number] * plan_.slot_size, block.type.face_points());
  model_.to_primitive(block.read(input.current, current_), primitive);
  scaling_.scale(primitive, primitive);
  for (int variable = 0; variable < input.current.width(); ++variable) {
    prefetch(input.current[variable] + block.first_point + primitive.size(), primitive.size());
  }
  block.type.kernels->find_traces(primitive, slot);
  if (input.levels != nullptr) {
    look_outwards(block.type, primitive, slot.components(node_part * model_.width(), 2 * model_.width()));
  }
}

EulerStep::LevelRange EulerStep::find_levels(const double* levels, const BlockStates& states) {
  if (levels == nullptr) {
    return {};
  }
  const Index width = states.block.type.width;
  double* own = levels_[0];
  for (Index lane = 0; lane < width; ++lane) {
    own[lane] = levels[states.block.cell_in(lane)];
  }
  const auto [lowest, highest] = std::ranges::minmax(std::span(own, width));
  LevelRange range{lowest, highest};
  const std::vector<Index>& neighbours = states.links.neighbours;
  for (Index first = 0; first < std::ssize(neighbours); first += width) {
    for (Index lane = 0; lane < width; ++lane) {
      own[width + first + lane] = std::min(own[lane], levels[neighbours[first + lane]]);
      range.has_lower_face = range.has_lower_face || own[width + first + lane] < level::full;
    }
  }
  return range;
}

void EulerStep::update(const Input& input, Index number, bool may_borrow, std::vector<Violation>& violations) {
  const Block& block = space_.blocks()[number];
  const BlockStates states{block,
                           space_.geometry(block),
                           plan_.links[number],
                           primitives_[plan_.slots[number]].first(block.type.node_points()),
                           traces_.view().slice(plan_.slots[number] * plan_.slot_size, block.type.face_points()),
                           traces_,
                           outward_.view().slice(plan_.slots[number] * plan_.slot_size, block.type.face_points()),
                           outward_.first(may_borrow ? outward_.size() : 0),
                           input.interval.start};
  // Memory is slow to start on each of so many short runs.
  for (int variable = 0; variable < input.next.width(); ++variable) {
    prefetch(input.next[variable] + block.first_point, block.type.node_points());
  }
  const auto finding_fluxes = fluxes_task_.start();
  const LevelRange range = find_levels(input.levels, states);
  const ConstBatch outward = states.outward;
  faces_.find(states, range.has_lower_face ? levels_[0] + block.type.width : nullptr);
  if (hanging_) {
    hanging_->impose(number, input.levels, states.outward);
  }
  count_outflow(states, outward, outflows_[number]);
  find_divergences(states, range, outward);

  const auto updating = update_task_.start();
  if (hoop_) {
    hoop_->subtract(unscaled(states.primitive), states.geometry.spreadings, divergences_);
  }
  add_products(states.primitive);
  const Batch next = block.room(input.next, next_);
  step(states, block.read(input.current, current_), input.interval.duration, next);
  if (input.inspect) {
    input.inspect(block, next);
  }
  violations_.clear();
  model_.settle(next, violations_);
  block.commit(next, input.next);
  for (const auto& [point, condition] : violations_) {
    if (const Index lane = point % block.type.width; lane < block.count()) {
      violations.push_back({block.point(point / block.type.width, lane), condition});
    }
  }
}

void EulerStep::find_divergences(const BlockStates& states, const LevelRange& range, ConstBatch outward) {
  const CellType& type = states.block.type;
  if (range.highest > level::limited) {
    const auto timing = volume_task_.start();
    model_.fluxes(unscaled(states.primitive), fluxes_.first(type.node_points()));
    type.kernels->find_divergences({fluxes_, states.geometry.metrics, outward}, moving_, divergences_);
  }
  if (range.lowest == level::full) {
    return;
  }
  const auto timing = subcells_task_.start();
  subcells_.find_divergences(type, states.geometry, {states.primitive, faces_.beyond(), levels_[0]}, outward,
                             subcell_divergences_);
  for (const int component : moving_) {
    double* result = divergences_[component];
    const double* lower = subcell_divergences_[component];
    for (Index i = 0; i < type.width; i += lanes) {
      const Pack own = load(levels_[0] + i);
      for (Index point = i; point < type.node_points(); point += type.width) {
        store(result + point, level::blend(own, load(result + point), load(lower + point)));
      }
    }
  }
}

ConstBatch EulerStep::unscaled(ConstBatch primitive) {
  if (!scaling_.is_active()) {
    return primitive;
  }
  copy(primitive, unscaled_);
  scaling_.restore(unscaled_.first(primitive.size()));
  return unscaled_.first(primitive.size());
}

[[gnu::flatten]] void EulerStep::add_products(ConstBatch primitive) {
  if (coefficients_.width() == 0) {
    return;
  }
  model_.product_coefficients(unscaled(primitive), coefficients_.first(primitive.size()));
  for (int k = 0; k < coefficients_.width(); ++k) {
    const Product& product = model_.variables().products[k];
    double* loss = divergences_[product.variable];
    store_exactly(loss, primitive.size(),
                  [=, coefficients = coefficients_[k],
                   auxiliary = divergences_[model_.width() + product.auxiliary]](Index i) {
                    return xsimd::fma(load(coefficients + i), load(auxiliary + i), load(loss + i));
                  });
  }
}

[[gnu::flatten]] void EulerStep::step(const BlockStates& states, ConstBatch current, double duration,
                                      Batch next) const {
  const int equations = model_.equation_count();
  for (int variable = 0; variable < equations; ++variable) {
    store_exactly(next[variable], next.size(),
                  [=, before = current[variable], loss = divergences_[variable],
                   inverse_volumes = states.geometry.inverse_volumes[0]](Index i) {
                    return xsimd::fnma(duration * load(inverse_volumes + i), load(loss + i), load(before + i));
                  });
  }
  copy(current.components(equations, next.width() - equations),
       next.components(equations, next.width() - equations));
}

void EulerStep::count_outflow(const BlockStates& states, ConstBatch outward, std::vector<double>& rates) const {
  if (states.links.boundary_points.empty()) {
    return;
  }
  const int width = model_.width();
  rates.assign(boundary_count_ * width, 0.0);
  for (const auto& [boundary, face_point, lane] : states.links.boundary_points) {
    for (int variable = 0; variable < width; ++variable) {
      rates[boundary * width + variable] += outward[variable][face_point * states.block.type.width + lane];
    }
  }
}

std::vector<double> EulerStep::outflow_rates() const {
  std::vector<double> sums(boundary_count_ * model_.width(), 0.0);
  for (const std::vector<double>& rates : outflows_) {
    std::transform(rates.begin(), rates.end(), sums.begin(), sums.begin(), std::plus{});
  }
  return sums;
}

} // namespace diphase
