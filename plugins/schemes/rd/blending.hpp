// The blended Rusanov scheme: Bacigaluppi et al., (21).
#pragma once

#include <diphase/capabilities/eigenvectors.hpp>
#include <diphase/capabilities/internal_energy_form.hpp>
#include <diphase/capabilities/residual_limiter.hpp>
#include <diphase/model.hpp>

namespace diphase {

/// It blends wave by wave, or variable by variable if the model has no eigenvectors.
class Blending {
public:
  /// `form` is given if the residuals hold internal energy. A `limiter` shares them out in place of (21).
  Blending(const Model& model, const InternalEnergyForm* form, const ResidualLimiter* limiter, int corners);

  /// Where the caller puts those of each corner in turn. It is empty unless there is a limiter.
  [[nodiscard]] Batch basis_gradients() { return gradients_; }

  /// Takes the Rusanov residuals of a batch of elements, corner after corner, and leaves what the blending
  /// adds to them. `mean_states` are primitive.
  void replace_with_change(ConstBatch mean_states, Batch residuals);

private:
  void find_directions(ConstBatch mean_states);
  /// Adds `sign` times the kinetic part to each energy residual.
  void shift_energy(ConstBatch mean_states, double sign, Batch residuals) const;
  void blend(Batch amplitudes) const;
  void limit(ConstBatch mean_states, Batch amplitudes);
  void find_slopes(Index count);

  const Model& model_;
  const Eigenvectors* eigenvectors_;
  const InternalEnergyForm* form_;
  const ResidualLimiter* limiter_;
  int corners_;
  Buffer cones_;
  Buffer directions_;
  Buffer amplitudes_;

  // For the limiter.
  Buffer gradients_;
  Buffer speeds_;
  Buffer slopes_;
  Buffer limited_;
};

} // namespace diphase
