# galerkit::deal_ii is deal.II's library of the kind `deal_ii_variant`, without deal.II's own
# optimisation and debugging flags, which double the time to compile.

if(NOT TARGET galerkit::deal_ii)
  if(NOT TARGET ${DEAL_II_TARGET_${deal_ii_variant}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()
  add_library(galerkit::deal_ii INTERFACE IMPORTED GLOBAL)
  target_include_directories(galerkit::deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(galerkit::deal_ii INTERFACE OMPI_SKIP_MPICXX
                             ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_ii_variant}})
  target_link_libraries(galerkit::deal_ii INTERFACE ${DEAL_II_TARGET_${deal_ii_variant}})
endif()
