# scripts/packages lists the Debian packages behind these.
set(MPI_CXX_SKIP_MPICXX ON)

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(muparser CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(tomlplusplus CONFIG REQUIRED)
find_package(VTK 9 CONFIG REQUIRED COMPONENTS CommonCore CommonDataModel IOXML)
find_package(xsimd CONFIG REQUIRED)

# Debian's xsimd package asks for xtl, which only its optional complex numbers need.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")
