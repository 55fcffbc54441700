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
  # A deal.II built with vector instructions refuses code that is compiled without them.
  separate_arguments(instruction_sets UNIX_COMMAND "${DEAL_II_CXX_FLAGS}")
  list(FILTER instruction_sets INCLUDE REGEX "^-m(arch|avx|sse|fma|cpu)")
  target_compile_options(galerkit::deal_ii INTERFACE ${instruction_sets})
  target_link_libraries(galerkit::deal_ii INTERFACE ${DEAL_II_TARGET_${deal_ii_variant}})

  # GNU ld takes ten times as long to sort out deal.II's two hundred libraries.
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=gold GALERKIT_HAS_GOLD)
  if(GALERKIT_HAS_GOLD)
    target_link_options(galerkit::deal_ii INTERFACE -fuse-ld=gold)
  endif()
endif()
