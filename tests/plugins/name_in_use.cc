#include <galerkit/convection_diffusion.h>

using namespace galerkit;

namespace {

class Namesake : public Method<ConvectionDiffusion> {
  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    form.cell(eq.galerkin(u, v));
  }
};

} // namespace

GALERKIT_METHOD(Namesake, "supg", "Takes the name of a bundled method.");
