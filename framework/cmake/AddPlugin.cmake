# galerkit_add_plugin(NAME [DEAL_II] SOURCE...) builds libNAME.so.
# DEAL_II is for plugins that include galerkit/integrator.h.
function(galerkit_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin "DEAL_II" "" "")
  add_library(${name} MODULE ${plugin_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE galerkit::galerkit)
  target_link_options(${name} PRIVATE -Wl,--no-undefined)
  if(plugin_DEAL_II)
    target_link_libraries(${name} PRIVATE galerkit::deal_ii)
  endif()
endfunction()
