set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/galerkit)
set(CMAKE_INSTALL_RPATH $ORIGIN/..)

# The bundled equations' headers, which every plugin sees and the framework does not.
add_library(galerkit_equations INTERFACE)
add_library(galerkit::equations ALIAS galerkit_equations)
set_target_properties(galerkit_equations PROPERTIES EXPORT_NAME equations)
target_include_directories(galerkit_equations
                           INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

set(GALERKIT_BUNDLED_PLUGINS
    convection-diffusion continuous supg petrov-galerkin interior-penalty ldg
    continuous-interior-penalty bassi-rebay
    stokes taylor-hood stabilised-stokes dg-stokes)
set(with_deal_ii bassi-rebay)

foreach(name ${GALERKIT_BUNDLED_PLUGINS})
  string(REPLACE "-" "_" stem ${name})
  if(name IN_LIST with_deal_ii)
    galerkit_add_plugin(${name} DEAL_II ${name}/${stem}.cc)
  else()
    galerkit_add_plugin(${name} ${name}/${stem}.cc)
  endif()
endforeach()
set(GALERKIT_BUNDLED_PLUGINS ${GALERKIT_BUNDLED_PLUGINS} PARENT_SCOPE)
