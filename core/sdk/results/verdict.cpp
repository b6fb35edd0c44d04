#include <diphase/summary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace diphase {
namespace {

/// Keeps the finding with the largest value. Not a number counts as larger than any.
class Worst {
public:
  Worst(std::string name, double tolerance, std::string otherwise)
      : check_{std::move(name), true, std::move(otherwise)}, tolerance_(tolerance) {}

  void consider(double value, const std::string& finding) {
    if (!(value <= largest_) && !std::isnan(largest_)) {
      largest_ = value;
      check_.passed = value <= tolerance_;
      check_.finding = fmt::format("{} The tolerance is {:g}.", finding, tolerance_);
    }
  }

  [[nodiscard]] const Summary::Check& check() const { return check_; }

private:
  Summary::Check check_;
  double tolerance_;
  double largest_ = -1.0;
};

} // namespace

std::vector<Summary::Check> Summary::checks() const {
  if (differences.empty()) {
    return {};
  }
  Worst mean("mean difference", tolerances.l1, "The schemes share no field.");
  Worst front("fronts", tolerances.front_cells, "There is no sharp, plane front to compare.");
  Worst balance("conservation", tolerances.conservation, "No scheme declares that it conserves.");
  for (const auto& [a, b, fields, fronts] : differences) {
    for (const auto& [field, norms, judged, relative_l2] : fields) {
      if (judged) {
        mean.consider(
            *judged,
            fmt::format("{} and {} differ most in {}, by {:.2g} of its range on average, and most of all at {}.", a,
                        b, field, *judged, describe(norms.largest_at, dimension)));
      }
    }
    for (const auto& [field, axis, position, shift] : fronts) {
      front.consider(
          shift, fmt::format("The fronts of {} and {} lie furthest apart in {} at {} = {:.4g}, by {:.2f} cells.", a,
                             b, field, axis_names[axis], position, shift));
    }
  }
  for (const SchemeResult& scheme : schemes) {
    for (const auto& [total, error] : scheme.conservation) {
      if (scheme.is_conservative) {
        balance.consider(
            error, fmt::format("The largest drift is that of {} under {}, by {:.1e}.", total, scheme.name, error));
      }
    }
  }
  return {mean.check(), front.check(), balance.check()};
}

Summary::Verdict Summary::verdict() const {
  if (differences.empty()) {
    return Verdict::none;
  }
  return std::ranges::all_of(checks(), &Check::passed) ? Verdict::agree : Verdict::disagree;
}

std::string Summary::headline() const {
  if (verdict() != Verdict::none) {
    return verdict() == Verdict::agree ? "Verdict: agree" : "Verdict: disagree";
  }
  if (failure) {
    return "No verdict: the run stopped early";
  }
  return schemes.size() > 1 ? "No verdict: the schemes stopped at different times"
                            : "No verdict: there is one scheme";
}

} // namespace diphase
