#include <galerkit/stokes.h>

using namespace galerkit;

namespace {

class TaylorHood : public Method<Stokes> {
  Choice pressure_space{this,
                        "Pressure",
                        {"continuous", "discontinuous"},
                        "continuous: Qk-Q(k-1), and P2-P1 on simplices. discontinuous: Qk-P(k-1)."};

  void define(const Stokes &eq, Form &form) const override {
    const int k = form.degree();
    const bool continuous = pressure_space.is("continuous");
    const Field velocity = form.field("u", FE::Q(k));
    const Field pressure = form.field("p", continuous ? FE::Q(k - 1) : FE::DGP(k - 1));

    form.cell(eq.galerkin(velocity, pressure));
    eq.impose_boundaries(form, velocity);
    eq.precondition(form, pressure);
  }

  Support support() const override {
    Support support;
    support.lowest_degree = support.default_degree = support.lowest_dimension = 2;
    support.simplices = pressure_space.is("continuous");
    support.for_simplices = "Set Method/taylor-hood/Pressure = continuous.";
    return support;
  }
};

} // namespace

GALERKIT_METHOD(TaylorHood, "taylor-hood", "Inf-sup stable pairs with a continuous velocity.");
