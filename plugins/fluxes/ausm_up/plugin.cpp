// AUSM+-up: Liou (2006), doi:10.1016/j.jcp.2005.09.020. With a = (c_l + c_r) / 2 and M = u / a on each side,
//
//   speed    = a (M4+(M_l) + M4-(M_r)) - (K_p / f) max(1 - sigma M^2, 0) (p_r - p_l) / (rho a),
//   pressure = P5+(M_l) p_l + P5-(M_r) p_r - K_u P5+(M_l) P5-(M_r) 2 rho f a (u_r - u_l),
//
// where rho is the mean density, M^2 the mean square, and f = M_0 (2 - M_0) with M_0 = min(max(M, M_ref), 1).
// The mass carries the total enthalpy of the upwind side.
#include "common/options/trials.hpp"

#include <diphase/pointwise/flux.hpp>

namespace diphase {
namespace {

class AusmUp {
public:
  explicit AusmUp(const Options& options) : reference_mach_(options.real("reference_mach")) {}

  Crossing<Pack> operator()(const FlowSide& left, const FlowSide& right) const {
    const Pack a = 0.5 * (left.sound_speed + right.sound_speed);
    const Pack density = 0.5 * (left.density + right.density);
    const Pack mach_left = left.velocity / a;
    const Pack mach_right = right.velocity / a;
    const Pack mean_square = 0.5 * (mach_left * mach_left + mach_right * mach_right);
    const Pack cut_off = min(max(sqrt(mean_square), reference_mach_), 1.0);
    const Pack f = cut_off * (2.0 - cut_off);

    const Pack speed =
        a * (split_mach(mach_left) - split_mach(-mach_right)) -
        k_p * max(1.0 - sigma * mean_square, 0.0) * (right.pressure - left.pressure) / (f * density * a);
    const Pack share_left = split_pressure(mach_left, f);
    const Pack share_right = split_pressure(-mach_right, f);
    const Pack pressure =
        (share_left * left.pressure + share_right * right.pressure) -
        2.0 * k_u * (share_left * share_right) * density * f * a * (right.velocity - left.velocity);
    return {speed, pressure, speed * select(speed < 0.0, right.pressure, left.pressure)};
  }

private:
  static constexpr double k_p = 0.25;
  static constexpr double k_u = 0.75;
  static constexpr double sigma = 1.0;
  static constexpr double beta = 0.125;

  /// M4+(M), which is also -M4-(-M).
  static Pack split_mach(const Pack& mach) {
    const Pack subsonic = 0.25 * (mach + 1.0) * (mach + 1.0) * (1.0 + 4.0 * beta * (mach - 1.0) * (mach - 1.0));
    return select(abs(mach) < 1.0, subsonic, max(mach, 0.0));
  }

  /// P5+(M), which is also P5-(-M).
  static Pack split_pressure(const Pack& mach, const Pack& f) {
    const Pack alpha = 3.0 / 16.0 * (5.0 * f * f - 4.0);
    const Pack subsonic =
        0.25 * (mach + 1.0) * (mach + 1.0) * ((2.0 - mach) + 4.0 * alpha * mach * (mach - 1.0) * (mach - 1.0));
    return select(abs(mach) < 1.0, subsonic, select(mach > 0.0, Pack(1.0), Pack(0.0)));
  }

  double reference_mach_;
};

/// The splittings weigh both sides alike, where the Riemann problem weighs them by their impedances.
std::unique_ptr<NumericalFlux> make_ausm_up(const Options& options, const NumericalFlux::Context& context) {
  auto flux = make_flux<FlowFlux, AusmUp>(options, context);
  flux->offer<MixesInterfaces>(std::make_shared<MixesInterfaces>(
      MixesInterfaces{"Use flux = \"hllc\".", "has a flux that takes no account of their impedances"}));
  return flux;
}

std::vector<Plugin> plugins() {
  return {declare<NumericalFlux>(
      {.name = "ausm-up",
       .summary = "AUSM+-up, which splits the flux into convection and pressure, for flows with one velocity.",
       .reference = "Liou (2006), A sequel to AUSM, Part II: AUSM+-up for all speeds",
       .options = {{.name = "reference_mach",
                    .default_value = 1.0,
                    .range = {0.0, 1.0, true},
                    .help =
                        "Down to this Mach number, the dissipation is scaled for slow flows. Below 1, an explicit "
                        "scheme needs a cfl that is smaller in proportion."}},
       .offers = {MixesInterfaces::name},
       .needs = {{Kind::model, CrossingFlux::name}, {Kind::model, FlowVariables::name}},
       .claims = {.keeps_contacts = true},
       .trials = {"", trials::six_equations}},
      make_ausm_up)};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
