#include "base/text.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <random>

namespace galerkit {
namespace {

TEST(Text, FoldsCaseAndBlanks) {
  EXPECT_EQ(folded("  Upper \t CORNER\n"), "upper corner");
  EXPECT_EQ(folded(" \t"), "");
}

TEST(Text, JoinsEmptyPartsToo) {
  EXPECT_EQ(join({"", "a", ""}, "/"), "/a/");
  EXPECT_EQ(join({}), "");
}

TEST(Text, FindsTheNearestName) {
  EXPECT_EQ(nearest("DIFUSION", {"Velocity", "Diffusion", "Dimension"}), "Diffusion");
  EXPECT_EQ(nearest("sni", {"int", "sign", "sin"}), "sin");
  EXPECT_EQ(nearest("x", {}), "");
}

TEST(Text, CutsLongQuotationsBetweenCharacters) {
  EXPECT_EQ(in_quotes(std::string(119, 'a') + "\u03BAb"), '"' + std::string(119, 'a') + "...\"");
}

TEST(Text, WritesShortNumbersThatReadBack) {
  EXPECT_EQ(shortest(0.1), "0.1");
  EXPECT_EQ(shortest(1000), "1000");
  EXPECT_EQ(shortest(1e-6), "1e-6");
  EXPECT_EQ(shortest(-2.5e20), "-2.5e20");
  std::mt19937_64 engine(1);
  for (int i = 0; i < 1000; ++i) {
    const double number = std::ldexp(static_cast<double>(engine()), i - 560);
    EXPECT_EQ(std::strtod(shortest(number).c_str(), nullptr), number);
  }
}

} // namespace
} // namespace galerkit
