# Numerics that several plugins share. Each links its own copy, so no plugin depends on another.
add_library(diphase_common STATIC
  common/boundary_sites.cpp
  common/flow_wave_curves.cpp
  common/rusanov.cpp
  common/sampling.cpp
  common/state_solver.cpp
  common/stiffened_mixture.cpp)
target_include_directories(diphase_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(diphase_common PUBLIC diphase::diphase)
set_target_properties(diphase_common PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

add_custom_target(diphase_plugins)

# Builds the sources of one folder as a plugin. Further arguments go to diphase_add_plugin.
function(ship name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  diphase_add_plugin(${name} SOURCES ${sources} LIBRARIES diphase_common ${ARGN})
  add_dependencies(diphase_plugins diphase-${name})
endfunction()

ship(euler models/euler)
ship(four-equation models/four_equation)
ship(stiffened-gas eos/stiffened_gas ALSO ideal-gas)
ship(fv-hllc schemes/finite_volume ALSO fv-rusanov wave-propagation)
ship(rd schemes/rd)
ship(minmod limiters/minmod)
ship(mlp limiters/mlp)
ship(mood limiters/mood)
ship(none limiters/none)
ship(axisymmetry sources/axisymmetry)
ship(expression sources/expression)
ship(gravity sources/gravity)
ship(phase-change sources/phase_change)
ship(lie splittings/fractional_step ALSO strang per-stage)
ship(outflow boundaries/outflow)
ship(inflow boundaries/inflow)
ship(pressure-outlet boundaries/pressure_outlet)
ship(tank boundaries/tank)
ship(wall boundaries/wall ALSO moving-wall)
ship(box meshes/box)
ship(csv outputs/csv)
ship(report outputs/report)
ship(vtk outputs/vtk LIBRARIES VTK::CommonCore VTK::CommonDataModel VTK::IOXML)

if(TARGET Gmsh::Gmsh)
  ship(gmsh meshes/gmsh LIBRARIES Gmsh::Gmsh)
else()
  message(WARNING "Gmsh was not found, so the gmsh plugin is left out. Install libgmsh-dev to have it.")
endif()

install(DIRECTORY ${DIPHASE_PLUGIN_FOLDER} DESTINATION lib/diphase USE_SOURCE_PERMISSIONS)
