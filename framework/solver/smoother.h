#pragma once

#include "system/operator.h"

namespace galerkit {

/// A polynomial iteration around Jacobi's method or ILU. It is a fixed linear map, and symmetric
/// if the operator is, so it may precondition CG and MINRES.
template <typename T>
class Smoother {
public:
  struct Plan {
    bool ilu = false;
    int steps = 2;
    /// Chebyshev's polynomial damps eigenvalues down to the largest over this. With 0 the spectrum
    /// is taken to be complex, and plain damped steps are used.
    double range = 8;
    double damping = 1;
  };

  Smoother(const Operator<T> &op, const Plan &plan);
  /// Improves x, or with `from_zero` sets it. `product` is scratch space.
  void smooth(T *x, T *b, T *product, bool from_zero) const;

private:
  void step(T *x, T *b, T *product, bool from_zero, T keep, T factor) const;

  const Operator<T> &op_;
  Plan plan_;
  Array<T> inverse_diagonal_;
  LinearMap<T> ilu_;
  double largest_ = 1;
  mutable Array<T> update_, solved_;
};

/// An estimate from below of the largest eigenvalue of preconditioner * matrix, by Lanczos.
template <typename T>
double largest_eigenvalue(const Space &space, const LinearMap<T> &matrix,
                          const LinearMap<T> &preconditioner, int steps);

} // namespace galerkit
