#include "discontinuous_galerkin.hpp"

#include "common/options/courant_number.hpp"

namespace diphase {
namespace {

int degree_of(const Options& options) { return static_cast<int>(options.integer("degree")); }

int runge_kutta_order(const Options& options) {
  return options.has("runge_kutta") ? static_cast<int>(options.integer("runge_kutta"))
                                    : std::clamp(degree_of(options) + 1, 2, 4);
}

} // namespace

DiscontinuousGalerkin::DiscontinuousGalerkin(const Options& options, const Context& context,
                                             std::shared_ptr<const RiemannFlux> flux)
    : NodalScheme(context, degree_of(options)), cfl_(courant_number(options)), flux_(std::move(flux)),
      limiter_(options.plugin("limiter").create<Limiter>({model})), euler_step_(space, context, *limiter_, *flux_),
      survey_(model),
      stepper_(ssp_runge_kutta(runge_kutta_order(options)), SspStepper::Mean::stepper, state, context) {}

double DiscontinuousGalerkin::time_step(double /*time*/) {
  return cfl_ / stepper_.euler_share() *
         ranks::min(survey_.crossing_time(unknowns().conserved, inverse_lengths[0]));
}

} // namespace diphase
