// What the wall of a duct does to a flow that the mesh does not resolve across it.
#include "elastic.hpp"
#include "friction.hpp"
#include "heat.hpp"

namespace diphase {
namespace {

std::vector<Plugin> plugins() { return {declare_wall_friction(), declare_wall_heat(), declare_elastic_wall()}; }

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
