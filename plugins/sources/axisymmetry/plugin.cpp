// Says what `geometry` under [mesh] says. Core gives a scheme that takes weights just that, and leaves this out.
//
// Under any other scheme it is a split source, which does not conserve: dU/dt = -(k / r) (F_r - P), with the
// radial flux F_r, the P of diphase/geometry.hpp, and k = 1 for a cylinder or 2 for a sphere.
#include "common/flow/hoop_flux.hpp"

#include <diphase/simd/pack.hpp>
#include <diphase/source.hpp>

namespace diphase {
namespace {

class Axisymmetry final : public Source {
public:
  Axisymmetry(const Options& options, const Context& context)
      : model_(context.model),
        geometry_(context.mesh.with_geometry(Geometry(options, context.mesh.dimension())).geometry()),
        axis_(geometry_.axis()), primitive_(batch_size, model_.width()),
        fluxes_(batch_size, model_.dimension() * model_.flux_width()),
        coefficients_(batch_size, static_cast<int>(model_.variables().products.size())),
        midway_(batch_size, model_.width()) {
    std::fill_n(outward_[axis_], batch_size, 1.0);
    offer<SetsGeometry>(std::make_shared<SetsGeometry>());
  }

  /// By the midpoint rule.
  void apply(Interval interval, ConstBatch positions, Batch conserved) override {
    const Batch midway = midway_.first(conserved.size());
    add_source(conserved, interval.duration / 2, positions, conserved, midway);
    add_source(midway, interval.duration, positions, conserved, conserved);
  }

private:
  /// Sets `result` to `start` plus `duration` times the source at `state`.
  void add_source(ConstBatch state, double duration, ConstBatch positions, ConstBatch start, Batch result) {
    const Index count = state.size();
    model_.to_primitive(state, primitive_.first(count));
    model_.fluxes(primitive_.first(count), fluxes_.first(count));
    model_.product_coefficients(primitive_.first(count), coefficients_.first(count));
    const Batch radial = fluxes_.first(count).components(axis_ * model_.flux_width(), model_.flux_width());
    hoop_.subtract(primitive_.first(count), outward_, radial);
    const std::vector<Product>& products = model_.variables().products;
    for (Index i = 0; i < count; i += lanes) {
      const Pack factor = duration * geometry_.hoop_directions() / load(positions[axis_] + i);
      for (int variable = 0; variable < state.width(); ++variable) {
        Pack flux = load(radial[variable] + i);
        for (int k = 0; k < coefficients_.width(); ++k) {
          if (products[k].variable == variable) {
            flux += load(coefficients_[k] + i) * load(radial[state.width() + products[k].auxiliary] + i);
          }
        }
        store(result[variable] + i, load(start[variable] + i) - factor * flux);
      }
    }
  }

  const Model& model_;
  Geometry geometry_;
  int axis_;
  HoopFlux hoop_{model_};
  Buffer outward_{batch_size, model_.dimension()}; ///< The unit vector along the radius.
  Buffer primitive_;
  Buffer fluxes_;
  Buffer coefficients_;
  Buffer midway_;
};

std::vector<Plugin> plugins() {
  return {declare<Source, Axisymmetry>(
      {.name = "axisymmetry",
       .summary = "Another way to give the mesh's 'geometry' and 'radius'.",
       .options = {{.name = "geometry",
                    .type = Option::Type::text,
                    .default_value = "cylindrical",
                    .choices = {"cylindrical", "spherical"},
                    .help = "A spherical flow is 1D."},
                   {.name = "radius",
                    .type = Option::Type::text,
                    .optional = true,
                    .choices = {"x", "y"},
                    .help = "The radial axis. By default, the mesh's last."}},
       .offers = {SetsGeometry::name},
       .trials = {"options.geometry = 'cylindrical'", "options.geometry = 'spherical'"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
