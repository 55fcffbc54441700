#include <galerkit/convection_diffusion.h>

using namespace galerkit;

namespace {

class Supg : public Method<ConvectionDiffusion> {
  WordOrNumber alpha{this,
                     "Alpha",
                     {"doubly-asymptotic", "optimal"},
                     "alpha in delta = alpha h / |w|: max(0, (1 - 1/Pe)/2), or (coth Pe - 1/Pe)/2, "
                     "which is nodally exact in 1D, or a number."};
  Choice length{this,
                "Length",
                {"streamline", "cell"},
                "h, before it is divided by the degree: the cell's extent along w, or its edge."};

  Expr upwinding(const Expr &peclet) const {
    if (alpha.is_number())
      return alpha();
    return alpha.is("optimal") ? optimal_upwinding(peclet) : max(0, (1 - 1 / peclet) / 2);
  }

  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    const Expr w = eq.velocity, speed = norm(w);
    const Expr h = (length.is("cell") ? form.cell_size() : form.cell_extent(w)) / form.degree();
    const Expr a = if_else(speed > 0, upwinding(eq.peclet(h)), 0);
    const Expr delta = if_else(speed > 0, a * h / speed, 0);

    form.cell(eq.galerkin(u, v) + eq.residual(u) * delta * dot(w, grad(v)));
    eq.impose_boundaries(form, u, v);
    form.report_maximum("alpha", a);
  }
};

} // namespace

GALERKIT_METHOD(Supg, "supg", "Streamline upwind Petrov-Galerkin, for dominant convection.");
