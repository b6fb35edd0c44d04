// The positive streamwise invariant distribution, with Harten and Yee's term: Bacigaluppi, Abgrall and Kaman,
// (11) and (12).
//
// (11) applies wherever the total is not zero, and its denominator sums over all the corners. Its term
// +-eta/2 sign(lambda) becomes eta sign(lambda) times each corner's slope, which also serves in 2D and 3D.
#include "common/limiting/psi_part.hpp"
#include "common/options/citations.hpp"

#include <diphase/capabilities/residual_limiter.hpp>
#include <diphase/limiter.hpp>
#include <diphase/simd/pack.hpp>

namespace diphase {
namespace {

/// The epsilon of (12), as a share of the fastest wave so that units do not matter.
constexpr double entropy_fix = 0.01;

class PsiDistribution final : public ResidualLimiter {
public:
  explicit PsiDistribution(double eta) : eta_(eta) {}

  void distribute(const ElementWaves& waves, Batch parts) const override {
    const int count = waves.speeds.width();
    for (Index i = 0; i < parts.size(); i += lanes) {
      Pack epsilon(0.0);
      for (int wave = 0; wave < count; ++wave) {
        epsilon = max(epsilon, entropy_fix * abs(load(waves.speeds[wave] + i)));
      }
      for (int wave = 0; wave < count; ++wave) {
        const auto part = [&](int corner) { return load(waves.parts[corner * count + wave] + i); };
        Pack total(0.0);
        Pack magnitude(0.0);
        for (int corner = 0; corner < waves.slopes.width(); ++corner) {
          total += part(corner);
          magnitude += abs(part(corner));
        }
        const Pack speed = load(waves.speeds[wave] + i);
        const Pack width =
            select(abs(speed) >= epsilon, abs(speed), (speed * speed + epsilon * epsilon) / (2.0 * epsilon));
        const Pack upwinding = select(width > 0.0, eta_ * total * speed / width, 0.0);
        for (int corner = 0; corner < waves.slopes.width(); ++corner) {
          store(parts[corner * count + wave] + i,
                psi_part(part(corner), total, magnitude) + upwinding * load(waves.slopes[corner] + i));
        }
      }
    }
  }

private:
  double eta_;
};

class Psi final : public Limiter {
public:
  Psi(const Options& options, const Context& /*context*/) {
    offer<ResidualLimiter>(std::make_shared<PsiDistribution>(options.real("eta")));
  }
};

std::vector<Plugin> plugins() {
  return {declare<Limiter, Psi>(
      {.name = "psi",
       .summary = "Gives each wave's residual only to the nodes whose first-order share has its sign.",
       .reference = citations::bacigaluppi_kapila,
       .options = {{.name = "eta",
                    .default_value = 0.05,
                    .range = {0.0, 1.0},
                    .help = "The weight of the Harten-Yee term. The paper allows 0.05 to 0.125."}},
       .offers = {ResidualLimiter::name}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
