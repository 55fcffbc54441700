// States the whole of -div(kappa grad u) = f on FEValues, for scalar kappa. Needs deal.II.
#include <galerkit/convection_diffusion.h>
#include <galerkit/integrator.h>

#include <map>
#include <stdexcept>

using namespace galerkit;

namespace {

template <int dim>
class Laplacian : public Integrator<dim> {
public:
  Laplacian(const ConvectionDiffusion &eq, bool weak, double fails_beyond)
      : diffusion_(eq.diffusion), source_(eq.source), weak_(weak), fails_beyond_(fails_beyond) {
    for (const Boundary &b : eq.boundaries)
      data_.emplace(b.index, Data{PointFunction(b.coefficient), PointFunction(b.value)});
  }

  void cell(const dealii::FEValues<dim> &values, LocalSystem &system) const override {
    if (values.get_cell()->center()[dim - 1] > fails_beyond_)
      throw std::runtime_error("The integrator gives up.");
    for (const unsigned int q : values.quadrature_point_indices()) {
      const double kappa = value_at(diffusion_, values, q, system.time) * values.JxW(q);
      const double f = value_at(source_, values, q, system.time) * values.JxW(q);
      for (const unsigned int i : values.dof_indices()) {
        system.load(i) += f * values.shape_value(i, q);
        for (const unsigned int j : values.dof_indices())
          system.matrix(i, j) += kappa * (values.shape_grad(i, q) * values.shape_grad(j, q));
      }
    }
  }

  void boundary(const dealii::FEFaceValues<dim> &values, const Boundary &condition,
                LocalSystem &system) const override {
    if (condition.is_dirichlet() && !weak_)
      return;
    const Data &data = data_.at(condition.index);
    const double degree = values.get_fe().degree;
    const double penalty =
        4 * (degree + 1) * (degree + 1) / values.get_cell()->minimum_vertex_distance();
    for (const unsigned int q : values.quadrature_point_indices()) {
      // Nitsche's terms are those of a Robin condition with a large coefficient, and two fluxes.
      const double kappa =
          condition.is_dirichlet() ? value_at(diffusion_, values, q, system.time) : 0;
      const double a = value_at(data.coefficient, values, q, system.time);
      const double g = value_at(data.value, values, q, system.time);
      const auto flux = [&](unsigned int i) {
        return kappa * (values.shape_grad(i, q) * values.normal_vector(q));
      };
      for (const unsigned int i : values.dof_indices()) {
        const double v = values.shape_value(i, q), nitsche = penalty * kappa * v - flux(i);
        system.load(i) += g * (condition.is_dirichlet() ? nitsche : v) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          system.matrix(i, j) +=
              ((a * v + nitsche) * values.shape_value(j, q) - flux(j) * v) * values.JxW(q);
      }
    }
  }

private:
  struct Data {
    PointFunction coefficient, value;
  };

  PointFunction diffusion_, source_;
  std::map<int, Data> data_;
  bool weak_;
  double fails_beyond_;
};

class HandWrittenLaplacian : public Method<ConvectionDiffusion> {
  Choice element{this, "Element", {"lagrange", "hierarchical", "rannacher-turek"}, "The element."};
  Parameter<bool> weak{this, "Weak", false, "Imposes Dirichlet values by Nitsche's method."};
  Parameter<double> fails_beyond{this, "Fails beyond", 1e300,
                                 "Throws in cells whose last coordinate is above this."};

  void define(const ConvectionDiffusion &eq, Form &form) const override {
    const Field field = form.field("u", element_of_degree(form.degree()));
    const Expr u = field.trial;
    form.cell((dt(u) + dot(eq.velocity, grad(u)) + eq.reaction * u) * field.test);
    form.add(field, make_integrator<Laplacian>(form, eq, weak(), fails_beyond()));
    for (const Boundary &b : eq.boundaries)
      if (b.is_dirichlet() && !weak())
        form.fix(b, u, b.value);
  }

  Element element_of_degree(int degree) const {
    if (element.is("hierarchical"))
      return FE::named("FE_Q_Hierarchical(" + std::to_string(degree) + ")");
    return element.is("lagrange") ? FE::Q(degree) : FE::named("FE_RannacherTurek(0)");
  }
};

} // namespace

GALERKIT_METHOD(HandWrittenLaplacian, "hand-written", "The Laplacian, written on FEValues.");
