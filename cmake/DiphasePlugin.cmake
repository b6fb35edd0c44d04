# diphase_add_plugin(NAME [ALSO NAME...] SOURCES FILE... [LIBRARIES TARGET...])
#
# Builds NAME.so as the target diphase-NAME, in DIPHASE_PLUGIN_FOLDER if that is set. A library that holds a
# family of plugins lists the others under ALSO. Each gets a link, so that it is found without a search.
function(diphase_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin "" "" "ALSO;SOURCES;LIBRARIES")
  set(target diphase-${name})
  add_library(${target} MODULE ${plugin_SOURCES})
  target_link_libraries(${target} PRIVATE diphase::diphase ${plugin_LIBRARIES})
  # An exception may outlive the last object of a library, so its code stays mapped.
  target_link_options(${target} PRIVATE LINKER:--no-undefined LINKER:-z,nodelete)
  set_target_properties(${target} PROPERTIES
    PREFIX ""
    OUTPUT_NAME ${name}
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  if(DIPHASE_PLUGIN_FOLDER)
    set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${DIPHASE_PLUGIN_FOLDER})
  endif()
  foreach(other IN LISTS plugin_ALSO)
    add_custom_command(TARGET ${target} POST_BUILD
      COMMAND ${CMAKE_COMMAND} -E create_symlink ${name}.so $<TARGET_FILE_DIR:${target}>/${other}.so)
  endforeach()
endfunction()
