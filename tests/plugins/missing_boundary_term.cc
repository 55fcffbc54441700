// Galerkin's method without the Neumann and Robin integrals, so right only for Dirichlet problems.
#include <galerkit/convection_diffusion.h>

using namespace galerkit;

namespace {

class MissingBoundaryTerm : public Method<ConvectionDiffusion> {
  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    form.cell(eq.galerkin(u, v));
    for (const Boundary &b : eq.boundaries)
      if (b.is_dirichlet())
        form.fix(b, u, b.value);
  }
};

} // namespace

GALERKIT_METHOD(MissingBoundaryTerm, "missing-boundary-term", "Ignores natural conditions.");
