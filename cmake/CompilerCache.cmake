# Compiles through ccache where it is installed, unless CMAKE_CXX_COMPILER_LAUNCHER says otherwise.
find_program(DIPHASE_CCACHE ccache)
if(DIPHASE_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  # Neither ccache nor Ninja sees what "native" stands for, and objects of another processor may crash on this one.
  # Machines that share a home folder share the cache, so the command names the processor.
  set(processor_macros "")
  if(DIPHASE_ARCH STREQUAL "native")
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -dM -E -x c++ /dev/null
      OUTPUT_VARIABLE processor_macros COMMAND_ERROR_IS_FATAL ANY)
  endif()
  string(MD5 processor "${processor_macros}")
  # Precompiled headers need the sloppiness.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NAMESPACE=diphase-${processor}
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${DIPHASE_CCACHE})
endif()
