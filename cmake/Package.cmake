# `cpack` in a build folder writes a .deb. That must run on other machines than this one, so it first makes a build
# of its own, in portable/, unless this one has its instruction set.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(baseline x86-64-v2)
endif()
set(DIPHASE_PACKAGE_ARCH "${baseline}" CACHE STRING "The instruction set of the .deb, as in -march.")

if(NOT DIPHASE_PACKAGE_ARCH STREQUAL DIPHASE_ARCH)
  configure_file(cmake/BuildPortable.cmake.in BuildPortable.cmake @ONLY)
  set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/BuildPortable.cmake)
  set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR}/portable diphase ALL /)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The diphase project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Solver framework for compressible two-phase flow with phase change")
set(CPACK_PACKAGE_DESCRIPTION "It holds the program, its plugins and cases, and what outside plugins build against.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# No binary names these: the launcher, and what the public headers include.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libfmt-dev, libxsimd-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, libeigen3-dev, make")
include(CPack)
