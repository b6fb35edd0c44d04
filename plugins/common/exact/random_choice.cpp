#include "common/exact/random_choice.hpp"

#include <diphase/riemann_solution.hpp>

#include <cmath>

namespace diphase {
namespace {

/// Star states from different Riemann problems differ by round-off, which is no wave.
bool are_alike(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) <= 1e-12 * std::abs(x); });
}

} // namespace

double van_der_corput(std::uint64_t number) {
  double result = 0.0;
  for (double digit = 0.5; number > 0; number /= 2, digit /= 2) {
    result += static_cast<double>(number % 2) * digit;
  }
  return result;
}

RandomChoice::RandomChoice(const Scheme::Context& context, const Ownership& points)
    : model_(context.model), draws_(context.registry.add_state("draws", points, 1)), scratch_(1, model_.width()) {
  if (context.mesh.dimension() != 1) {
    throw InputError("Glimm's sampling works only in 1D. On this mesh, use 'rd' or 'fv-hllc'.");
  }
}

void RandomChoice::check_model(ConstBatch conserved) const {
  Buffer primitive(std::min(conserved.size(), 1), model_.width());
  model_.to_primitive(conserved.slice(0, primitive.size()), primitive);
  try {
    if (primitive.size() > 0) {
      (void)model_.require<WaveCurves>().through(model_, values_at(primitive, 0), {});
    }
  } catch (const InputError& reason) {
    throw InputError(std::string("Glimm's sampling needs exact solutions of the model without its sources, but ") +
                     reason.what() + ". Use another model or scheme.");
  }
}

void RandomChoice::update(ConstBatch primitive, Index point, const Span& span, double duration, Batch conserved) {
  const double place = van_der_corput(static_cast<std::uint64_t>(draws_[0][point]) + 1);
  const int side = place <= 0.5 ? 0 : 1;
  const std::vector<double> own = values_at(primitive, point);
  const std::vector<double> other = values_at(primitive, span.neighbours[side]);
  if (are_alike(own, other)) {
    return;
  }
  const RiemannSolution solution(model_, side == 0 ? std::array{other, own} : std::array{own, other}, 0);
  if (const auto state = solution.at((place - side) * span.length / duration); state != own) {
    model_.to_conserved(as_batch(state), scratch_);
    copy_point(scratch_, 0, conserved, point);
  }
}

void RandomChoice::next() {
  std::for_each_n(draws_[0], draws_.size(), [](double& count) { count += 1.0; });
}

} // namespace diphase
