#include <diphase/roots.hpp>

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace diphase {

double find_root(const std::function<double(double)>& function, double low, double high) {
  const double at_low = function(low);
  const double at_high = function(high);
  const bool is_bracket = low < high && at_low * at_high < 0.0;
  if (!is_bracket) {
    return std::abs(at_low) <= std::abs(at_high) ? low : high;
  }
  boost::uintmax_t evaluations = 300;
  const auto [from, to] = boost::math::tools::toms748_solve(
      function, low, high, at_low, at_high, boost::math::tools::eps_tolerance<double>(), evaluations);
  return std::midpoint(from, to);
}

double find_rising_root(const std::function<ValueAndSlope(double)>& function, double guess) {
  constexpr int max_iterations = 300;
  constexpr double widest_step = 1.25;
  constexpr double last_step = 1e-11;
  double lower = 0.0;
  double upper = HUGE_VAL;
  double on_branch = guess;
  double x = guess;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const auto [value, slope] = function(x);
    double next = NAN;
    if (std::isfinite(value) && slope > 0.0) {
      next = x - value / slope;
      if (std::abs(next - x) <= last_step * x) {
        return next;
      }
      on_branch = x;
      (value < 0.0 ? lower : upper) = x;
    } else if (iteration == 0) {
      break;
    } else {
      (x < on_branch ? lower : upper) = x;
    }
    const double middle = std::isinf(upper) ? 4.0 * lower : std::sqrt(std::max(lower, upper / 16.0) * upper);
    // Short steps cannot leap over a gap between two branches.
    x = std::clamp(next > lower && next < upper ? next : middle, x / widest_step, x * widest_step);
  }
  return NAN;
}

} // namespace diphase
