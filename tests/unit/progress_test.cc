#include "base/progress.h"

#include <gtest/gtest.h>

#include <thread>

namespace galerkit {
namespace {

TEST(Progress, IsSilentAtFirstAndThenSparseInALog) {
  int details = 0;
  const std::function<std::string()> detail = [&] { return "step " + std::to_string(++details); };
  testing::internal::CaptureStdout();
  {
    Progress shown("Time steps", true), hidden("Hidden", false);
    shown.update(0.1, detail);
    std::this_thread::sleep_for(std::chrono::milliseconds(1050));
    for (int step = 0; step < 1000; ++step) {
      shown.update(0.75, detail);
      hidden.update(0.75, detail);
    }
  }
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "Time steps: 75%, 1 s left, step 1\n");
}

} // namespace
} // namespace galerkit
