#pragma once

#include "base/array.h"

namespace galerkit {

/// Points in a reference cell or face, with quadrature weights if they have any.
struct Rule {
  std::vector<Point> points;
  std::vector<double> weights;
  /// If not empty, `points` is the product of these lists, the first running fastest.
  std::vector<std::vector<double>> axes;

  int size() const { return count(points); }
};

/// The user's choice of quadrature.
struct QuadratureChoice {
  int n = 2; ///< points per direction
  bool lobatto = false;
};

/// `dim` may be 0. On simplices the rule is as exact as Gauss's with n points.
Rule quadrature(int dim, bool simplex, QuadratureChoice choice);
/// n + 1 equally spaced points on each edge.
Rule lattice(int dim, bool simplex, int n);
Rule product(const std::vector<std::vector<double>> &axes);
/// The n Lobatto points of [0, 1]; its midpoint for n = 1.
std::vector<double> lobatto_points(int n);

} // namespace galerkit
