// Galerkin's method, which fails on one rank while the others carry on.
#include <galerkit/convection_diffusion.h>

#include <cstdlib>
#include <stdexcept>

using namespace galerkit;

namespace {

int rank() {
  const char *text = std::getenv("OMPI_COMM_WORLD_RANK");
  return text != nullptr ? std::atoi(text) : 0;
}

class Throwing : public Method<ConvectionDiffusion> {
  Choice moment{this, "Moment", {"never", "form", "results"}, "When to throw."};
  Choice thrown{this, "Thrown", {"exception", "input-error", "number"}, "What to throw."};
  Parameter<int> culprit{this, "Rank", 0, "The rank that throws.", 0};

  void fail_at(const std::string &now) const {
    if (!moment.is(now) || rank() != culprit())
      return;
    if (thrown.is("number"))
      throw 42;
    if (thrown.is("input-error"))
      throw InputError("The plugin gives up.");
    throw std::runtime_error("The plugin gives up.");
  }

  void define(const ConvectionDiffusion &eq, Form &form) const override {
    fail_at("form");
    const auto [u, v] = form.field("u", FE::Q(form.degree()));
    form.cell(eq.galerkin(u, v));
    eq.impose_boundaries(form, u, v);
    form.report_maximum("", u, [this](double) {
      fail_at("results");
      return std::string();
    });
  }
};

} // namespace

GALERKIT_METHOD(Throwing, "throwing", "Throws on one rank.");
