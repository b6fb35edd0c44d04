// The non-conservative terms of a stage: Wakimura et al., (41) and (43). Each is a coefficient at the cell's mean,
// times the divergence of an auxiliary flux that the Riemann solver gives on the faces.
#pragma once

#include "sweep.hpp"

namespace diphase {

class Products {
public:
  explicit Products(const Model& model)
      : model_(model), products_(model.variables().products),
        coefficients_(batch_size, static_cast<int>(products_.size())),
        divergences_(batch_size, model.variables().auxiliary.width()) {}

  /// Adds them to `next`, for the cells of `primitive`. `divergence(component, i)` is that of a component of the
  /// flux, in the pack at `i`. It touches no cell after those.
  template <class Divergence>
  [[gnu::flatten]] void apply(const Stage& stage, const ConstBatch primitive, const Divergence& divergence,
                              const Batch next) {
    const double factor = stage.weight * stage.step;
    for_each_batch(products_.empty() ? 0 : primitive.size(), [&](Index first, Index count) {
      model_.product_coefficients(primitive.slice(first, count), coefficients_.first(count));
      for (int k = 0; k < divergences_.width(); ++k) {
        double* values = divergences_[k];
        for (Index i = 0; i < count; i += lanes) {
          store(values + i, factor * divergence(next.width() + k, first + i));
        }
      }
      for (int k = 0; k < coefficients_.width(); ++k) {
        double* target = next[products_[k].variable] + first;
        const double* coefficients = coefficients_[k];
        const double* values = divergences_[products_[k].auxiliary];
        for (Index i = 0; i < count; i += lanes) {
          const Pack change = load(coefficients + i) * load(values + i);
          store(target + i,
                load(target + i) - (i + lanes <= count ? change : select(first_lanes(count - i), change, 0.0)));
        }
      }
    });
  }

private:
  const Model& model_;
  const std::vector<Product>& products_;
  Buffer coefficients_;
  Buffer divergences_;
};

} // namespace diphase
