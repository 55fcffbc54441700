#include "base/runtime.h"

#include <gtest/gtest.h>

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  return galerkit::run_with_mpi([] { return RUN_ALL_TESTS(); });
}
