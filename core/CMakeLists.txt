add_library(diphase SHARED
  src/base/error.cpp
  src/base/text.cpp
  src/base/write_file.cpp
  src/case/case_reader.cpp
  src/case/case_writer.cpp
  src/case/compatibility.cpp
  src/case/formula.cpp
  src/case/initial_state.cpp
  src/case/option_reader.cpp
  src/case/shipped_data.cpp
  src/case/toml_text.cpp
  src/compare/comparison.cpp
  src/compare/summary_json.cpp
  src/compare/summary_table.cpp
  src/field/batch.cpp
  src/field/field_registry.cpp
  src/field/variables.cpp
  src/mesh/adjacency.cpp
  src/mesh/connectivity.cpp
  src/mesh/grid.cpp
  src/mesh/mesh.cpp
  src/mesh/shape.cpp
  src/parallel/ownership.cpp
  src/parallel/ranks.cpp
  src/plugin/catalogue.cpp
  src/plugin/library.cpp
  src/plugin/options.cpp
  src/plugin/plugin.cpp
  src/reconstruction/linear.cpp
  src/reconstruction/linear_on_grid.cpp
  src/reconstruction/linear_on_mesh.cpp
  src/schedule/result_folder.cpp
  src/schedule/run.cpp
  src/schedule/simulation.cpp)
add_library(diphase::diphase ALIAS diphase)

target_include_directories(diphase PUBLIC include)
target_compile_features(diphase PUBLIC cxx_std_20)
# Fused multiply-adds of the compiler's choosing would round a flow and its mirror image differently.
target_compile_options(diphase PUBLIC -ffp-contract=off -fno-math-errno PRIVATE -fno-semantic-interposition)
if(DIPHASE_ARCH)
  target_compile_options(diphase PUBLIC -march=${DIPHASE_ARCH})
endif()
target_compile_definitions(diphase PRIVATE BOOST_DLL_USE_STD_FS)
set_target_properties(diphase PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(diphase
  PUBLIC fmt::fmt xsimd
  PRIVATE Boost::headers Eigen3::Eigen MPI::MPI_CXX muparser::muparser nlohmann_json::nlohmann_json spdlog::spdlog
          tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
