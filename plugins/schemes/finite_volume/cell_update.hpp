// The end of a stage for a run of cells: it advances them, and checks the result while that is in cache.
//
// Each non-conservative term is a coefficient at the cell's mean, times the divergence of an auxiliary flux that
// the Riemann solver gives on the faces: Wakimura et al., eqs. 41 and 43.
#pragma once

#include "sweep.hpp"

namespace diphase {

class CellUpdate {
public:
  explicit CellUpdate(const SweepParts& parts)
      : model_(parts.model), tasks_(parts.tasks), terms_(model_.width()),
        coefficients_(batch_size, static_cast<int>(model_.variables().products.size())),
        divergences_(batch_size, model_.variables().auxiliary.width()) {
    for (int k = 0; k < coefficients_.width(); ++k) {
      const Product& product = model_.variables().products[k];
      terms_[product.variable].push_back({coefficients_[k], divergences_[product.auxiliary]});
    }
  }

  [[nodiscard]] bool reads_primitives() const { return coefficients_.width() > 0; }

  /// Takes the cells from `first`, as many as `primitive` has, and touches none after those. `divergence_of` maps a
  /// component of the flux to a function, which gives its divergence in the pack at a place in the run.
  template <class Divergence>
  void apply(const Stage& stage, Index first, ConstBatch primitive, const Divergence& divergence_of,
             StageResult& result) {
    if (reads_primitives()) {
      for_each_batch(primitive.size(), [&](Index offset, Index count) {
        model_.product_coefficients(primitive.slice(offset, count), coefficients_.first(count));
        advance(stage, first, offset, count, divergence_of);
      });
    } else {
      advance(stage, first, 0, primitive.size(), divergence_of);
    }
    const auto timing = tasks_.checks.start();
    const std::size_t earlier = result.violations.size();
    const Batch next = stage.next.slice(first, primitive.size());
    stage.settles ? model_.settle(next, result.violations) : model_.find_violations(next, result.violations);
    for (Violation& violation : std::span(result.violations).subspan(earlier)) {
      violation.point += first;
    }
  }

  /// The same, from the divergence of each component.
  void apply_divergences(const Stage& stage, Index first, ConstBatch primitive, ConstBatch divergences,
                         StageResult& result) {
    const auto divergence_of = [&](int component) {
      return [values = divergences[component]](Index i) { return load(values + i); };
    };
    apply(stage, first, primitive, divergence_of, result);
  }

private:
  struct Term {
    const double* coefficients;
    const double* divergences;
  };

  template <class Divergence>
  [[gnu::flatten]] void advance(const Stage& stage, Index first, Index offset, Index count,
                                const Divergence& divergence_of) {
    const int width = stage.next.width();
    for (int k = 0; k < divergences_.width(); ++k) {
      store_exactly(divergences_[k], count,
                    [of_flux = divergence_of(width + k), offset](Index i) { return of_flux(offset + i); });
    }
    for (int variable = 0; variable < width; ++variable) {
      const auto of_flux = divergence_of(variable);
      const auto advance_by = [&](const auto& loss) {
        const double* start = stage.base[variable] + first + offset;
        const double* current = stage.current[variable] + first + offset;
        store_exactly(stage.next[variable] + first + offset, count,
                      [=, weight = stage.weight, step = stage.interval.duration](Index i) {
                        const Pack base = load(start + i);
                        return base + weight * (load(current + i) - base - step * loss(i));
                      });
      };
      if (const std::span<const Term> terms = terms_[variable]; terms.empty()) {
        advance_by([=](Index i) { return of_flux(offset + i); });
      } else {
        advance_by([=](Index i) {
          Pack loss = of_flux(offset + i);
          for (const Term& term : terms) {
            loss = xsimd::fma(load(term.coefficients + i), load(term.divergences + i), loss);
          }
          return loss;
        });
      }
    }
  }

  const Model& model_;
  const SweepTasks& tasks_;
  std::vector<std::vector<Term>> terms_; ///< For each variable.
  Buffer coefficients_;
  Buffer divergences_;
};

} // namespace diphase
