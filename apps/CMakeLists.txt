add_executable(galerkit_program galerkit/main.cc galerkit/commands.cc galerkit/scaffold.cc)
set_target_properties(galerkit_program PROPERTIES OUTPUT_NAME galerkit EXPORT_NAME program)
target_link_libraries(galerkit_program PRIVATE galerkit_internals Boost::program_options)
# Most of a small run is the dynamic loader looking up symbols, library by library in the order of
# linking. Naming the libraries with the most symbols first saves a quarter of that.
set(large_libraries ${DEAL_II_LIBRARIES_${deal_ii_variant}})
list(FILTER large_libraries INCLUDE REGEX "/lib(deal|gmsh|TK|.*teuchosparameterlist|openblas)[^/]*\\.so")
target_link_options(galerkit_program PRIVATE -Wl,--no-as-needed ${large_libraries} -Wl,--as-needed)
add_dependencies(galerkit_program ${GALERKIT_BUNDLED_PLUGINS})

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/galerkit)
foreach(folder report scaffold)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/galerkit/${folder} SYMBOLIC)
endforeach()
