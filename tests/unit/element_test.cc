#include "element/shape.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace galerkit {
namespace {

TEST(Quadrature, SimplexRulesAreAsExactAsGauss) {
  for (const int dim : {2, 3})
    for (int n = 1; n <= 8; ++n) {
      const Rule rule = quadrature(dim, true, {n});
      for (int a = 0, degree = 2 * n - 1; a <= degree; ++a) {
        double sum = 0;
        for (int q = 0; q < rule.size(); ++q)
          sum += rule.weights[q] * std::pow(rule.points[q][0], a) *
                 std::pow(rule.points[q][dim - 1], degree - a);
        const double exact =
            std::tgamma(a + 1) * std::tgamma(degree - a + 1) / std::tgamma(degree + dim + 1);
        EXPECT_NEAR(sum / exact, 1, 1e-10) << dim << "D with " << n << " points";
      }
    }
}

TEST(Shape, EachElementHoldsTheConstantAndItsDerivativesAreRight) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> inside(0.05, 0.3);
  for (const bool simplex : {false, true})
    for (int dim = simplex ? 2 : 1; dim <= 3; ++dim)
      for (const Element &element :
           {FE::Q(1), FE::Q(2), FE::DGQ(0), FE::DGQ(simplex ? 2 : 8), FE::DGP(2)}) {
        const Shape &shape = shape_of(element, dim, simplex);
        const Point x = {inside(random), dim > 1 ? inside(random) : 0,
                         dim > 2 ? inside(random) : 0};
        constexpr double step = 1e-6;
        double one = 0;
        for (int i = 0; i < shape.n_dofs; ++i) {
          one += shape.one[i] * shape.value(i, x, {});
          const double slope = (shape.value(i, {x[0] + step, x[1], x[2]}, {}) -
                                shape.value(i, {x[0] - step, x[1], x[2]}, {})) /
                               (2 * step);
          EXPECT_NEAR(shape.value(i, x, {1, 0, 0}), slope, 1e-7);
        }
        EXPECT_NEAR(one, 1, 1e-12);
      }
}

} // namespace
} // namespace galerkit
