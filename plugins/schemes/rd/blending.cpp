#include "blending.hpp"

#include "nodal_state.hpp"

#include "common/limiting/psi_part.hpp"

namespace diphase {
namespace {
constexpr double least_mach_number = 1e-8;
}

Blending::Blending(const Model& model, const InternalEnergyForm* form, const ResidualLimiter* limiter, int corners)
    : model_(model), eigenvectors_(model.find<Eigenvectors>()), form_(form), limiter_(limiter), corners_(corners),
      cones_(batch_size, model.dimension() + 1), directions_(batch_size, model.dimension()),
      amplitudes_(batch_size, corners * model.width()),
      gradients_(limiter != nullptr ? batch_size : 0, corners * model.dimension()),
      speeds_(gradients_.size(), model.width()), slopes_(gradients_.size(), corners),
      limited_(gradients_.size(), amplitudes_.width()) {}

void Blending::replace_with_change(ConstBatch mean_states, Batch residuals) {
  const Index count = residuals.size();
  const auto share_out = [&](Batch amplitudes) {
    limiter_ != nullptr ? limit(mean_states, amplitudes) : blend(amplitudes);
  };
  find_directions(mean_states);
  if (eigenvectors_ == nullptr) {
    share_out(residuals);
    return;
  }
  shift_energy(mean_states, 1.0, residuals);
  eigenvectors_->to_waves(mean_states, directions_.first(count), residuals, amplitudes_.first(count));
  share_out(amplitudes_.first(count));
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

void Blending::find_slopes(Index count) {
  const int dimension = model_.dimension();
  for (Index i = 0; i < count; i += lanes) {
    Pack magnitude(0.0);
    for (int corner = 0; corner < corners_; ++corner) {
      Pack slope(0.0);
      for (int axis = 0; axis < dimension; ++axis) {
        slope += load(gradients_[corner * dimension + axis] + i) * load(directions_[axis] + i);
      }
      store(slopes_[corner] + i, slope);
      magnitude += abs(slope);
    }
    for (int corner = 0; corner < corners_; ++corner) {
      store(slopes_[corner] + i, load(slopes_[corner] + i) / magnitude);
    }
  }
}

/// Without eigenvectors, each variable counts as a wave that moves with the drift.
void Blending::limit(ConstBatch mean_states, Batch amplitudes) {
  const Index count = amplitudes.size();
  if (eigenvectors_ != nullptr) {
    eigenvectors_->speeds(mean_states, directions_.first(count), speeds_.first(count));
  } else {
    for (Index i = 0; i < count; i += lanes) {
      Pack drift(0.0);
      for (int axis = 0; axis < directions_.width(); ++axis) {
        drift += load(cones_[axis] + i) * load(directions_[axis] + i);
      }
      for (int wave = 0; wave < speeds_.width(); ++wave) {
        store(speeds_[wave] + i, drift);
      }
    }
  }
  find_slopes(count);
  limiter_->distribute({speeds_.first(count), slopes_.first(count), amplitudes}, limited_.first(count));
  for (int k = 0; k < amplitudes.width(); ++k) {
    const Batch part = amplitudes.components(k, 1);
    transform<Pack, Pack>(part, std::minus{}, limited_.view().components(k, 1), part);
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
      for (int corner = 0; corner < corners_; ++corner) {
        const Pack value = load(part(corner));
        store(part(corner), limited_share * (psi_part(value, total, magnitude) - value));
      }
    }
  }
}

} // namespace diphase
