# Release 0.1.0 had the headers of plugins/common in one folder. Each old path forwards to the new one.
# plugins/released/common holds those that also keep old names, or whose file has another name or home.
set(DIPHASE_RELEASED_HEADERS ${PROJECT_BINARY_DIR}/released)

foreach(moved IN ITEMS
    exact/composite_wave_curve exact/flow_wave_curves exact/phase_paths exact/phase_wave_curve
    exact/random_choice flow/flow_fields flow/flow_waves flow/pair_closure flow/rusanov
    flow/separate_phases flow/viscous_stress limiting/cascade limiting/field_range limiting/ladder
    limiting/psi_part limiting/watched_fields options/courant_number options/trials options/vector_option
    stepping/boundary_sites stepping/cell_unknowns stepping/diffusion_operator stepping/repair
    stepping/runge_kutta stepping/sampling stepping/step_count stepping/wave_speeds thermo/any_eos
    thermo/batch_search thermo/branch thermo/closure thermo/fitted_relaxation thermo/ideal_helmholtz
    thermo/iterated_fluid thermo/iterated_mixture thermo/pair_search thermo/phase_count thermo/phase_fitter
    thermo/relaxation thermo/saturation thermo/state_solver thermo/stiffened_mixture thermo/stiffened_pair
    thermo/temperature_search)
  cmake_path(GET moved FILENAME name)
  file(CONFIGURE OUTPUT ${DIPHASE_RELEASED_HEADERS}/common/${name}.hpp
    CONTENT "// The path that release 0.1.0 gave this header.\n#pragma once\n\n#include \"common/${moved}.hpp\"\n")
endforeach()

file(GLOB kept CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/plugins/released/common/*.hpp)
foreach(header IN LISTS kept)
  configure_file(${header} ${DIPHASE_RELEASED_HEADERS}/common/ COPYONLY)
endforeach()
