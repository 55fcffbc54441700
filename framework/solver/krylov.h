#pragma once

#include "algebra/vectors.h"

namespace galerkit {

/// Every method here stops on the true residual and records it, also MINRES and TFQMR, whose
/// library versions see only a preconditioned one. All allow a preconditioner in single precision.
struct Iteration {
  LinearMap<double> matrix, preconditioner;
  /// Takes the residual's norm after each step, and says whether to stop.
  std::function<bool(double)> done;
};

/// Sets x so that matrix * x approaches r, which is then spoilt. A method may return early, such
/// as on a breakdown or when its memory is full; the caller then starts it again.
using KrylovMethod = void (*)(const Iteration &iteration, Vector &x, Vector &r);

/// For the words of Solver/Type other than `auto` and `direct`.
KrylovMethod krylov_method(const std::string &name);

} // namespace galerkit
