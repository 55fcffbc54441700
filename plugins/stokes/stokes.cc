#include <galerkit/equation.h>
#include <galerkit/stokes.h>

using namespace galerkit;

namespace {

struct Posed : Stokes {
  void add_results(Form &form) const override {
    const Expr u = form.solution("u"), p = form.solution("p"), n = form.normal();
    form.report_norm("divergence", div(u));
    form.report_on_boundaries("flux", dot(u, n));
    // What the fluid exerts on the wall. On a no-slip wall the transposed gradient adds nothing.
    form.report_on_boundaries("force", -(stress(u, p) * n));
    if (form.dimension() == 2)
      form.report_potential("stream_function", stack({-u[1], u[0]}));

    const Expr h = form.face_size(), nu = average(viscosity);
    const Expr strong = form.cell_size() * (source + div(stress(u, p)));
    const Expr traction_jump = jump(stress(u, p) * n);
    form.error_indicator(dot(strong, strong) / viscosity + viscosity * div(u) * div(u),
                         h / nu * dot(traction_jump, traction_jump) +
                             nu / h * dot(jump(u), jump(u)),
                         [&](const Boundary &b) {
                           return boundary_indicator(b, u, stress(u, p) * n, form.cell_height());
                         });
  }

  Expr boundary_indicator(const Boundary &b, const Expr &u, const Expr &traction,
                          const Expr &h) const {
    const Expr mismatch = (b.is_dirichlet() ? u : traction + b.coefficient * u) - b.value;
    return dot(mismatch, mismatch) *
           (b.is_dirichlet() ? viscosity / h : h / (viscosity + h * abs(b.coefficient)));
  }
};

class StokesEquation : public Equation {
  FunctionKey viscosity{this, "Viscosity", "1", "nu, for Stokes flow. It must be positive."};
  FunctionKey source{this, "Source", "", "The body force."};
  FunctionKey exact_velocity{this, "Exact solution", "", "The exact velocity."};
  FunctionKey exact_pressure{this, "Exact pressure", "",
                             "For Stokes flow. If empty, sources are derived as for pressure 0."};

  std::unique_ptr<Problem> pose(Inputs &inputs) const override {
    if (inputs.dimension() == 1)
      inputs.refuse("Dimension", "Stokes flow needs Dimension = 2 or 3.");
    if (inputs.is_time_dependent())
      inputs.refuse("Time/End time", "the equation 'stokes' is steady. Set End time = 0.");
    auto eq = std::make_unique<Posed>();
    eq->viscosity = inputs.function(viscosity, 0);
    inputs.require(viscosity, eq->viscosity > 0, "is negative or zero");

    Unknown velocity{"u", 1}, pressure{"p"};
    const Expr u = inputs.function(exact_velocity, 1), p = inputs.function(exact_pressure, 0);
    if (inputs.has(exact_velocity))
      velocity.exact = u;
    if (inputs.has(exact_pressure))
      pressure.exact = p;
    inputs.require(exact_velocity, abs(div(u)) <= 1e-6 * (norm(grad(u)) + norm(u)) + 1e-13,
                   "is not divergence-free");

    const Expr stress = eq->stress(u, p), n = inputs.normal();
    eq->source = inputs.source(source, 1, -div(stress));
    eq->boundaries = inputs.boundaries(velocity, stress * n);
    eq->unknowns = {velocity, pressure};

    Balance balance{"p",
                    0,
                    {},
                    "The flow is enclosed, and its net inflow (the flux of the Dirichlet values "
                    "into the domain)",
                    "Balance inflow and outflow, or make the outlet a neumann boundary."};
    for (const Boundary &b : eq->boundaries)
      balance.on_boundaries.push_back(b.is_dirichlet() ? -dot(b.value, n) : Expr(0));
    inputs.require(balance);
    return eq;
  }

  std::string default_method() const override { return "taylor-hood"; }

  std::map<std::string, std::string> sample(int dimension, int degree,
                                            bool /*self_adjoint*/) const override {
    if (dimension == 1)
      return {};
    // A function of one slanted coordinate, pointing along its level sets, has no divergence.
    const std::string s = dimension == 2 ? "(0.3 + x + 2*y)" : "(0.3 + x + 2*y - z)";
    const std::string f = degree < 0 ? "sin" + s : s + "^" + std::to_string(degree);
    const std::string swirl = degree < 0 ? " + cos(2*x)" : "";
    return {{"Viscosity", degree < 0 ? "1 + x/2" : "1.5"},
            {"Exact solution", dimension == 2 ? "2*" + f + "; -" + f + swirl
                                              : "3*" + f + "; -" + f + swirl + "; " + f},
            {"Exact pressure", degree < 0
                                   ? "cos(2*x + y)"
                                   : "(1 + x - y)^" + std::to_string(std::max(degree - 1, 0))}};
  }
};

} // namespace

GALERKIT_EQUATION(StokesEquation, Stokes::name, "-div(nu grad u) + grad p = f, div u = 0");
