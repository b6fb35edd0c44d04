// The residual Helmholtz energy over R T of a reference equation, in the notation of Span and Wagner (1996).
#pragma once

#include "common/thermo/ideal_helmholtz.hpp"

namespace diphase {

/// n delta^d tau^t exp(-g delta^l - h tau^m - eta (delta - epsilon)^2 - beta (tau - gamma)^2)
/// With b, the last part is 1 / (b + beta (tau - gamma)^2) instead.
struct SeparableTerm {
  double n = 0.0;
  double d = 0.0;
  double t = 0.0;
  double g = 0.0;
  double l = 0.0;
  double h = 0.0;
  double m = 0.0;
  double eta = 0.0;
  double epsilon = 0.0;
  double beta = 0.0;
  double gamma = 0.0;
  double b = 0.0;
};

/// n Delta^b delta psi. With s = (delta - 1)^2, psi = exp(-C s - D (tau - 1)^2), Delta = theta^2 + B s^a, and
/// theta = 1 - tau + A s^(1 / (2 beta)).
struct NonAnalyticTerm {
  double n = 0.0;
  double a = 0.0;
  double b = 0.0;
  double beta = 0.0;
  double big_a = 0.0;
  double big_b = 0.0;
  double big_c = 0.0;
  double big_d = 0.0;
};

class ResidualHelmholtz {
public:
  void add(const SeparableTerm& term);
  void add(const NonAnalyticTerm& term) { non_analytic_.push_back(term); }

  /// As IdealHelmholtz::add_to.
  void add_to(std::span<ReducedHelmholtz> sums, std::span<const ReducedState> states) const;

private:
  static constexpr int most_delta_power = 15;
  static constexpr std::size_t most_tau_powers = 64;

  /// Most terms have whole powers of delta, and share their exponential with others.
  struct PowerTerm {
    double n;
    int delta_power;
    int tau_power; ///< Its place in `tau_powers_`.
    double d;
    double t;
    double d_d; ///< d (d - 1)
    double t_t; ///< t (t - 1)
    double d_t;
  };
  struct Group {
    double g;
    int l;
    std::vector<PowerTerm> terms{};
  };
  /// The product of two earlier ones if it has factors, which is far quicker than an exponential.
  struct TauPower {
    double t;
    int first = -1;
    int second = -1;
  };

  [[nodiscard]] int tau_power(double t);
  void add_power_terms(std::span<ReducedHelmholtz> sums, std::span<const ReducedState> states) const;

  std::vector<TauPower> tau_powers_{{0.0}, {1.0}};
  std::vector<Group> groups_;
  int highest_delta_power_ = 1;
  std::vector<SeparableTerm> separable_;
  std::vector<NonAnalyticTerm> non_analytic_;
};

} // namespace diphase
