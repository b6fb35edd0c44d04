# find_package(diphase) gives diphase_add_plugin, and the targets diphase::diphase, diphase::common and
# diphase::program.
include(${CMAKE_CURRENT_LIST_DIR}/PublicDependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/diphaseTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/DiphasePlugin.cmake)
