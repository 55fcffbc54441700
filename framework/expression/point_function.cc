#include "expression/program.h"

#include <galerkit/hand_written.h>

namespace galerkit {

struct PointFunction::Compiled : PointEvaluator {
  using PointEvaluator::PointEvaluator;
};

PointFunction::PointFunction(const Expr &expression)
    : compiled_(std::make_shared<Compiled>(expression.node())),
      depends_on_time_(expression.node()->depends_on(Symbol::time)) {}

double PointFunction::operator()(const Point &point, double time, int material,
                                 const Point &normal) const {
  double value = 0;
  compiled_->normal = normal;
  (*compiled_)(&point, &material, 1, time, &value);
  return value;
}

} // namespace galerkit
