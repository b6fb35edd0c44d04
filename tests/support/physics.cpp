#include "physics.hpp"

#include <diphase/substance.hpp>

namespace diphase::test {

Properties<double> properties(const Eos& eos, double density, double temperature) {
  return Substance(eos).properties(density, temperature);
}

PointModel::PointModel(const std::vector<std::string>& equations_of_state, int dimension, const std::string& name) {
  for (const std::string& eos : equations_of_state) {
    phases.push_back({phases.empty() ? "a" : "b", create<Eos>(eos, {})});
  }
  const std::string usual = phases.size() == 1 ? "euler" : "four-equation";
  model = create<Model>("'" + (name.empty() ? usual : name) + "'", {dimension, phases});
}

Values PointModel::call(void (Model::*kernel)(ConstBatch, Batch) const, const Values& input, int width) const {
  Buffer output(1, width);
  ((*model).*kernel)(as_batch(input), output);
  return values_at(output);
}

Values PointModel::state(const std::map<std::string, double>& fields) const {
  std::vector<std::string> names;
  Values values;
  for (const auto& [name, value] : fields) {
    names.push_back(name);
    values.push_back(value);
  }
  Buffer result(1, model->width());
  model->state_from_fields(names, as_batch(values), result);
  return values_at(result);
}

Values PointModel::conserved(const Values& primitive) const {
  return call(&Model::to_conserved, primitive, model->width());
}

Values PointModel::primitive(const Values& conserved) const {
  return call(&Model::to_primitive, conserved, model->width());
}

Values PointModel::flux(const Values& primitive, const Values& normal) const {
  const Values along_axes = call(&Model::fluxes, primitive, model->dimension() * model->width());
  Values result(primitive.size());
  for (std::size_t k = 0; k < along_axes.size(); ++k) {
    result[k % result.size()] += normal[k / result.size()] * along_axes[k];
  }
  return result;
}

double PointModel::sound_speed(const Values& primitive) const {
  return call(&Model::wave_cones, primitive, model->dimension() + 1).back();
}

std::map<std::string, double> PointModel::fields(const Values& primitive) const {
  const Layout& layout = model->variables().fields;
  const Values values = call(&Model::fields, primitive, layout.width());
  std::map<std::string, double> named;
  for (int k = 0; k < layout.width(); ++k) {
    named[layout.component_names()[k]] = values[k];
  }
  return named;
}

} // namespace diphase::test
