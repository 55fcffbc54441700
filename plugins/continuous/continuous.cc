#include <galerkit/convection_diffusion.h>

#include <cmath>
#include <sstream>

using namespace galerkit;

namespace {

std::string oscillation_warning(double cells_needed) {
  if (cells_needed == 0)
    return "";
  std::ostringstream text;
  text << "The cell Peclet number exceeds 1, so the solution may oscillate. Uniform cells avoid "
          "that from about "
       << std::ceil(cells_needed * (1 - 1e-9))
       << " along the domain's longest side. Or grade the mesh towards the layers (Mesh/Spacing), "
          "or set Method/Name = supg.";
  return text.str();
}

class Continuous : public Method<ConvectionDiffusion> {
  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    form.cell(eq.galerkin(u, v));
    eq.impose_boundaries(form, u, v);

    if (!eq.diffusion.is_zero()) {
      const Expr too_coarse = eq.peclet(form.cell_size()) > 1 + 1e-9;
      form.report_maximum("", if_else(too_coarse, eq.peclet(form.domain_size()), 0),
                          oscillation_warning);
    }
  }
};

} // namespace

GALERKIT_METHOD(Continuous, "continuous", "Galerkin's method with continuous elements.");
