#include "expression/node.h"
#include "expression/parser.h"
#include "random_expression.h"

#include <deal.II/base/function_parser.h>
#include <deal.II/base/point.h>

#include <gtest/gtest.h>

#include <cmath>

namespace galerkit {
namespace {

TEST(FunctionParser, AgreesOnRandomExpressions) {
  const Constants constants = {{"k", 0.83}};
  const Scope space{constants, Scope::space_and_time, 3};
  RandomExpressions random(2);
  for (int i = 0; i < 2000; ++i) {
    const std::string text = random.general(4);
    const Expr ours = parse_expression(text, space);
    dealii::FunctionParser<3> theirs;
    theirs.initialize("x,y,z,t", text, constants, true);
    for (int sample = 0; sample < 4; ++sample) {
      const auto point = random.point();
      const double time = random.coordinate();
      theirs.set_time(time);
      const double expected = theirs.value(dealii::Point<3>(point[0], point[1], point[2]));
      ASSERT_NEAR(evaluate(ours.node(), point, time), expected, 1e-8 * (1 + std::abs(expected)))
          << text;
    }
  }
}

} // namespace
} // namespace galerkit
