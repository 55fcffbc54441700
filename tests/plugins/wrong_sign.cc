// Interior penalty with the flux on interior faces added where it should be subtracted.
#include <galerkit/convection_diffusion.h>
#include <galerkit/penalty.h>

using namespace galerkit;

namespace {

class WrongSign : public Method<ConvectionDiffusion> {
  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::DGQ(form.degree()));
    const Expr n = form.normal();
    const Expr penalty = coercive_penalty(form, true) * eq.face_diffusion(n) / form.face_size();
    const auto flux = [&](const Expr &s) { return average(dot(eq.flux(s), n)); };

    form.cell(eq.galerkin(u, v));
    form.face(flux(u) * jump(v) + flux(v) * jump(u) + penalty * jump(u) * jump(v) +
              eq.upwind(u, v, n));
    for (const Boundary &b : eq.boundaries)
      form.boundary(b, b.is_dirichlet() ? -flux(u) * v + (penalty * v - flux(v)) * (u - b.value) +
                                              eq.inflow(u - b.value, v, n)
                                        : eq.natural(b, u, v));
  }
};

} // namespace

GALERKIT_METHOD(WrongSign, "wrong-sign", "Interior penalty with a sign error.");
