// Turns a plane flow into one about an axis or a point: dU/dt = -(k / r) F_r, where the radial flux F_r lacks
// the pressure's part in the momentum, and k is 1 for a cylinder and 2 for a sphere.
// A divergence among the non-conservative products gains such a term too, and a gradient does not.
#include <diphase/capabilities/flow_variables.hpp>
#include <diphase/simd/pack.hpp>
#include <diphase/source.hpp>

#include <fmt/core.h>

namespace diphase {
namespace {

int radial_axis(const Options& options, const Mesh& mesh) {
  const bool is_spherical = options.text("geometry") == "spherical";
  if (mesh.dimension() > (is_spherical ? 1 : 2)) {
    options.reject("geometry",
                   fmt::format("a {} flow needs a mesh in {}, and this one is {}D.", options.text("geometry"),
                               is_spherical ? "1D" : "1D or 2D", mesh.dimension()));
  }
  const int axis = options.has("radius") ? options.text("radius").front() - 'x' : mesh.dimension() - 1;
  if (axis >= mesh.dimension()) {
    options.reject("radius", "a 1D mesh has no y. Remove 'radius'.");
  }
  double innermost = HUGE_VAL;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    innermost = std::min(innermost, mesh.cell_centre(cell)[axis]);
  }
  if (ranks::min(innermost) <= 0.0) {
    throw InputError(fmt::format("the radius is {0}, so the mesh must not reach below {0} = 0.", axis_names[axis]));
  }
  return axis;
}

class Axisymmetry final : public Source {
public:
  Axisymmetry(const Options& options, const Context& context)
      : model_(context.model), flow_(model_.require<FlowVariables>()), axis_(radial_axis(options, context.mesh)),
        curvatures_(options.text("geometry") == "spherical" ? 2.0 : 1.0), primitive_(batch_size, model_.width()),
        fluxes_(batch_size, model_.dimension() * model_.flux_width()),
        coefficients_(batch_size, static_cast<int>(model_.variables().products.size())),
        midway_(batch_size, model_.width()) {}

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
    const ConstBatch radial = fluxes_.view().components(axis_ * model_.flux_width(), model_.flux_width());
    const Variables& variables = model_.variables();
    for (Index i = 0; i < count; i += lanes) {
      const Pack factor = duration * curvatures_ / load(positions[axis_] + i);
      for (int variable = 0; variable < state.width(); ++variable) {
        Pack flux = load(radial[variable] + i);
        if (variable == flow_.momentum + axis_) {
          flux -= load(primitive_[flow_.pressure] + i);
        }
        for (int k = 0; k < coefficients_.width(); ++k) {
          const Product& product = variables.products[k];
          if (product.variable == variable && !variables.auxiliary.quantity_of(product.auxiliary).is_vector) {
            flux += load(coefficients_[k] + i) * load(radial[state.width() + product.auxiliary] + i);
          }
        }
        store(result[variable] + i, load(start[variable] + i) - factor * flux);
      }
    }
  }

  const Model& model_;
  const FlowVariables& flow_;
  int axis_;
  double curvatures_;
  Buffer primitive_;
  Buffer fluxes_;
  Buffer coefficients_;
  Buffer midway_;
};

std::vector<Plugin> plugins() {
  return {declare<Source, Axisymmetry>(
      {.name = "axisymmetry",
       .summary = "Makes one axis of the mesh a radius. Put a wall where that is zero.",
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
       .needs = {{Kind::model, FlowVariables::name}},
       .trials = {"options.geometry = 'cylindrical'", "options.geometry = 'spherical'"}})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
