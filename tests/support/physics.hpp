// Calls plugins for single points, so that tests read as plain arithmetic.
#pragma once

#include "cases.hpp"
#include "engine/case/case.hpp"

#include <diphase/model.hpp>

#include <map>
#include <string>
#include <vector>

namespace diphase::test {

using Values = std::vector<double>;

// As in the four-equation paper's Tables 1 and 2.
inline const std::string water = R"({type="stiffened-gas", gamma=2.35, p_inf=1e9, cv=1816, q=-1167e3})";
inline const std::string steam = R"({type="ideal-gas", gamma=1.43, cv=1040, q=2030e3, q_prime=-23.4e3})";
inline const std::string liquid_co2 =
    R"({type="stiffened-gas", gamma=1.23, p_inf=1.32e8, cv=2440, q=-6.23e5, q_prime=-5340.9289})";
inline const std::string gaseous_co2 =
    R"({type="stiffened-gas", gamma=1.06, p_inf=8.86e5, cv=2410, q=-3.01e5, q_prime=-10398.09})";

template <class Interface>
std::shared_ptr<Interface> create(const std::string& value, const typename Interface::Context& context) {
  Catalogue catalogue({fixture("mie-gruneisen")});
  return parse_choice(Interface::kind, value, catalogue).template create<Interface>(context);
}

[[nodiscard]] Properties<double> properties(const Eos& eos, double density, double temperature);

/// Unless a model is named, `euler` for one equation of state, and `four-equation` for two. The phases are called a
/// and b.
class PointModel {
public:
  PointModel(const std::vector<std::string>& equations_of_state, int dimension, const std::string& name = "");

  [[nodiscard]] Values state(const std::map<std::string, double>& fields) const;
  [[nodiscard]] Values conserved(const Values& primitive) const;
  [[nodiscard]] Values primitive(const Values& conserved) const;
  [[nodiscard]] Values flux(const Values& primitive, const Values& normal) const;
  [[nodiscard]] double sound_speed(const Values& primitive) const;
  [[nodiscard]] std::map<std::string, double> fields(const Values& primitive) const;

  std::vector<Phase> phases;
  std::shared_ptr<Model> model;

private:
  [[nodiscard]] Values call(void (Model::*kernel)(ConstBatch, Batch) const, const Values& input, int width) const;
};

} // namespace diphase::test
