add_executable(galerkit_program galerkit/main.cc galerkit/commands.cc galerkit/scaffold.cc)
set_target_properties(galerkit_program PROPERTIES OUTPUT_NAME galerkit EXPORT_NAME program)
target_link_libraries(galerkit_program PRIVATE galerkit_internals Boost::program_options)
add_dependencies(galerkit_program ${GALERKIT_BUNDLED_PLUGINS})

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/galerkit)
foreach(folder report scaffold)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/galerkit/${folder} SYMBOLIC)
endforeach()
