#include <galerkit/convection_diffusion.h>

#include <cmath>

using namespace galerkit;

namespace {

class ContinuousInteriorPenalty : public Method<ConvectionDiffusion> {
  Parameter<double> gamma{this, "Penalty", 0.05,
                          "The weight of jumps of the normal derivative, in units of "
                          "|w . n| h^2 / degree^3.5.",
                          0};

  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    const Expr n = form.normal(), h = form.face_size();
    const Expr weight = gamma() / std::pow(form.degree(), 3.5) * abs(dot(eq.velocity, n)) * h * h;

    form.cell(eq.galerkin(u, v));
    form.face(weight * jump(dot(grad(u), n)) * jump(dot(grad(v), n)));
    eq.impose_boundaries(form, u, v);
  }
};

} // namespace

GALERKIT_METHOD(ContinuousInteriorPenalty, "continuous-interior-penalty",
                "Continuous elements with a penalty on gradient jumps, for convection.");
