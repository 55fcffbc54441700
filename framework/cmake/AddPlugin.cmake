# galerkit_add_plugin(NAME [DEAL_II] SOURCE...) builds libNAME.so.
# DEAL_II is for plugins that include galerkit/integrator.h.
function(galerkit_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin "DEAL_II" "" "")
  add_library(${name} MODULE ${plugin_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE galerkit::equations galerkit::galerkit)
  target_link_options(${name} PRIVATE -Wl,--no-undefined -Wl,--as-needed)
  if(plugin_DEAL_II)
    if(NOT TARGET galerkit::deal_ii)
      galerkit_find_deal_ii()
    endif()
    target_link_libraries(${name} PRIVATE galerkit::deal_ii)
    # Unlike a form, hand-written loops run for every cell, so optimise them by default.
    target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O2>)
  endif()
endfunction()
