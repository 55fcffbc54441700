#pragma once

#include <galerkit/expr.h>

#include <array>
#include <memory>

namespace galerkit {

/// What the framework knows of hand-written integrals. Plugins derive from Integrator.
class HandWritten {
public:
  virtual ~HandWritten() = default;
  /// If not, the integrals are computed once for all time steps.
  virtual bool depends_on_time() const { return true; }
};

/// A scalar expression of x, t, the material and the normal, compiled for use in hand-written
/// loops.
class PointFunction {
public:
  explicit PointFunction(const Expr &expression);
  bool depends_on_time() const { return depends_on_time_; }
  double operator()(const std::array<double, 3> &point, double time, int material,
                    const std::array<double, 3> &normal = {}) const;

private:
  struct Compiled;
  std::shared_ptr<Compiled> compiled_;
  bool depends_on_time_;
};

} // namespace galerkit
