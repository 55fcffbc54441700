#pragma once

#include <galerkit/method.h>

namespace galerkit {

/// -div(viscosity grad u) + grad p = source, div u = 0
struct Stokes : Problem {
  static constexpr const char *name = "stokes";

  Expr viscosity, source;

  /// Its product with the normal is the traction that a Neumann boundary prescribes.
  Expr stress(const Expr &u, const Expr &p) const {
    return viscosity * grad(u) - p * identity(u.size());
  }
  /// The cell integrand of Galerkin's method, in its symmetric form.
  Expr galerkin(const Field &velocity, const Field &pressure) const {
    return inner(stress(velocity.trial, pressure.trial), grad(velocity.test)) -
           pressure.test * div(velocity.trial) - dot(source, velocity.test);
  }
  /// The boundary integrand of a Neumann or Robin condition.
  static Expr natural(const Boundary &b, const Field &velocity) {
    return dot(b.coefficient * velocity.trial - b.value, velocity.test);
  }
  /// Strong Dirichlet values and natural conditions, as continuous methods have them.
  void impose_boundaries(Form &form, const Field &velocity) const {
    for (const Boundary &b : boundaries)
      if (b.is_dirichlet())
        form.fix(b, velocity.trial, b.value);
      else
        form.boundary(b, natural(b, velocity));
  }
  /// Tells the solvers that the pressure mass matrix stands for the Schur complement.
  void precondition(Form &form, const Field &pressure) const {
    form.schur_complement(pressure.trial * pressure.test / viscosity);
  }
};

} // namespace galerkit
