#include "blending.hpp"

#include "nodal_state.hpp"

namespace diphase {
namespace {
constexpr double least_mach_number = 1e-8;
}

Blending::Blending(const Model& model, const InternalEnergyForm* form, int corners)
    : model_(model), eigenvectors_(model.find<Eigenvectors>()), form_(form), corners_(corners),
      cones_(batch_size, model.dimension() + 1), directions_(batch_size, model.dimension()),
      amplitudes_(batch_size, corners * model.width()) {}

void Blending::replace_with_change(ConstBatch mean_states, Batch residuals) {
  if (eigenvectors_ == nullptr) {
    blend(residuals);
    return;
  }
  const Index count = residuals.size();
  find_directions(mean_states);
  shift_energy(mean_states, 1.0, residuals);
  eigenvectors_->to_waves(mean_states, directions_.first(count), residuals, amplitudes_.first(count));
  blend(amplitudes_.first(count));
  eigenvectors_->from_waves(mean_states, directions_.first(count), amplitudes_.first(count), residuals);
  shift_energy(mean_states, -1.0, residuals);
}

/// Along the flow. Where that is so slow that round-off would set its direction, along x.
void Blending::find_directions(ConstBatch mean_states) {
  const Batch cones = cones_.first(mean_states.size());
  model_.wave_cones(mean_states, cones);
  with_dimension(model_.dimension(), [&](auto dimension) {
    using Direction = Vector<Pack, dimension()>;
    const auto along_flow = [](const auto& cone) {
      const Pack speed = norm(cone.drift);
      return select(speed > least_mach_number * cone.spread, (1.0 / speed) * cone.drift, Direction::unit(0));
    };
    transform<WaveCone<Pack, dimension()>>(directions_.first(cones.size()), along_flow, cones);
  });
}

void Blending::shift_energy(ConstBatch mean_states, double sign, Batch residuals) const {
  const int width = model_.width();
  const int dimension = model_.dimension();
  for (int corner = 0; corner < corners_ && form_ != nullptr; ++corner) {
    const Batch residual = residuals.components(corner * width, width);
    for (Index i = 0; i < residuals.size(); i += lanes) {
      const Pack mass = total_mass(*form_, residual, i);
      Pack kinetic(0.0);
      for (int axis = 0; axis < dimension; ++axis) {
        const Pack velocity = load(mean_states[form_->velocity + axis] + i);
        kinetic += velocity * (load(residual[form_->momentum + axis] + i) - 0.5 * velocity * mass);
      }
      store(residual[form_->energy] + i, load(residual[form_->energy] + i) + sign * kinetic);
    }
  }
}

/// In (21c) the numerator is the element's total, and (21d) is a weight that multiplies that total.
void Blending::blend(const Batch amplitudes) const {
  constexpr double tiny = 1e-150;
  const int width = model_.width();
  for (int wave = 0; wave < width; ++wave) {
    for (Index i = 0; i < amplitudes.size(); i += lanes) {
      const auto part = [&](int corner) { return amplitudes[corner * width + wave] + i; };
      Pack total(0.0);
      Pack magnitude(tiny);
      for (int corner = 0; corner < corners_; ++corner) {
        total += load(part(corner));
        magnitude += abs(load(part(corner)));
      }
      const Pack limited_share = 1.0 - abs(total) / magnitude;
      // The parts with the sign of the total add up to half of (magnitude + |total|).
      const Pack scale = 2.0 * abs(total) / (magnitude + abs(total));
      for (int corner = 0; corner < corners_; ++corner) {
        const Pack value = load(part(corner));
        const Pack limited = scale * select(total > 0.0, max(value, 0.0), min(value, 0.0));
        store(part(corner), limited_share * (limited - value));
      }
    }
  }
}

} // namespace diphase
