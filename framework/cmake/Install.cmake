# The installed files, and the CMake package in both the prefix and the build tree.
# The folders' names are fixed, since the program finds its parts relative to lib/libgalerkit.so.

set(exported galerkit galerkit_equations galerkit_program)
install(TARGETS ${exported} EXPORT galerkit RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(TARGETS ${GALERKIT_BUNDLED_PLUGINS} LIBRARY DESTINATION lib/galerkit)
install(DIRECTORY framework/include/ plugins/include/ ${PROJECT_BINARY_DIR}/include/
        DESTINATION include FILES_MATCHING PATTERN *.h)

install(DIRECTORY apps/report apps/scaffold DESTINATION share/galerkit PATTERN __pycache__ EXCLUDE)
install(DIRECTORY prm/ DESTINATION share/galerkit/examples PATTERN *-output EXCLUDE)
list(TRANSFORM GALERKIT_BUNDLED_PLUGINS PREPEND plugins/ OUTPUT_VARIABLE plugin_sources)
install(DIRECTORY ${plugin_sources} DESTINATION share/galerkit/plugins)
install(DIRECTORY doc DESTINATION share/doc/galerkit)
install(FILES README.md DESTINATION share/doc/galerkit OPTIONAL)

set(package lib/cmake/galerkit)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${package}/galerkitConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
configure_file(framework/cmake/galerkitConfig.cmake.in ${package}/galerkitConfig.cmake @ONLY)
foreach(module AddPlugin DealTarget)
  configure_file(framework/cmake/${module}.cmake ${package}/${module}.cmake COPYONLY)
endforeach()
export(TARGETS ${exported} NAMESPACE galerkit:: FILE ${package}/galerkitTargets.cmake)

# The build tree's targets name the checkout, so the prefix gets its own.
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package}/ DESTINATION ${package}
        PATTERN galerkitTargets.cmake EXCLUDE)
install(EXPORT galerkit NAMESPACE galerkit:: FILE galerkitTargets.cmake DESTINATION ${package})
