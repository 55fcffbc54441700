#include <galerkit/penalty.h>
#include <galerkit/stokes.h>

using namespace galerkit;

namespace {

class DiscontinuousStokes : public Method<Stokes> {
  WordOrNumber penalty{
      this, "Penalty", {"auto"}, "The weight of velocity jumps, in units of nu/h."};

  void define(const Stokes &eq, Form &form) const override {
    const Field velocity = form.field("u", FE::DGQ(form.degree()));
    const Field pressure = form.field("p", FE::DGQ(form.degree() - 1));
    const Expr u = velocity.trial, v = velocity.test, n = form.normal();
    const Expr nu1 = side1(eq.viscosity), nu2 = side2(eq.viscosity);
    const Expr nu = 2 * nu1 * nu2 / (nu1 + nu2);

    const auto traction = [&](const Expr &w, const Expr &r) {
      return nu * average(flux_share(form, eq.viscosity) * grad(w) * n) - average(r) * n;
    };
    const auto coupling = [&](const Expr &jump_u, bool on_boundary) {
      const double sigma = penalty.is_number() ? penalty() : coercive_penalty(form, on_boundary);
      return -dot(traction(u, pressure.trial), jump(v)) - dot(traction(v, pressure.test), jump_u) +
             sigma * nu / form.face_size() * dot(jump_u, jump(v));
    };

    form.cell(eq.galerkin(velocity, pressure));
    form.face(coupling(jump(u), false));
    for (const Boundary &b : eq.boundaries)
      form.boundary(b, b.is_dirichlet() ? coupling(u - b.value, true) : eq.natural(b, velocity));
    eq.precondition(form, pressure);
  }

  Support support() const override {
    Support support;
    support.lowest_dimension = 2;
    return support;
  }
};

} // namespace

GALERKIT_METHOD(DiscontinuousStokes, "dg-stokes",
                "Symmetric interior penalty velocity with a discontinuous pressure.");
