# Builds against deal.II's debug library, which checks its arguments, and checks our own indices:
#   apps/quickstart --debug test
#   cmake -C framework/cmake/debug-preset.cmake -B build-debug

set(CMAKE_BUILD_TYPE Debug CACHE STRING "")
# Without optimisation the tests are too slow; line tables are enough for a backtrace.
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS" CACHE STRING "")
