#pragma once

// The door for integrals that the form language cannot state. This is the only public header that
// includes deal.II: build such a plugin with galerkit_add_plugin(NAME DEAL_II ...).

#include <galerkit/form.h>
#include <galerkit/hand_written.h>

#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

namespace galerkit {

/// Zeroed and sized before each call. Rows belong to test functions; `load` is on the right-hand
/// side. On an interior face the indices are those of FEInterfaceValues.
struct LocalSystem {
  dealii::FullMatrix<double> matrix;
  dealii::Vector<double> load;
  double time = 0;
};

/// Integrals for one scalar field. The values hold shape values, gradients, points, weights and, on
/// faces, normals. Each interior face is visited once, from its finer side.
template <int dim>
class Integrator : public HandWritten {
public:
  virtual void cell(const dealii::FEValues<dim> & /*values*/, LocalSystem & /*system*/) const {}
  virtual void face(const dealii::FEInterfaceValues<dim> & /*values*/,
                    LocalSystem & /*system*/) const {}
  virtual void boundary(const dealii::FEFaceValues<dim> & /*values*/,
                        const Boundary & /*condition*/, LocalSystem & /*system*/) const {}
};

/// Makes `Kind<dim>(arguments...)` for the form's dimension.
template <template <int> class Kind, typename... Arguments>
std::shared_ptr<const HandWritten> make_integrator(const Form &form,
                                                   const Arguments &...arguments) {
  if (form.dimension() == 1)
    return std::make_shared<Kind<1>>(arguments...);
  if (form.dimension() == 2)
    return std::make_shared<Kind<2>>(arguments...);
  return std::make_shared<Kind<3>>(arguments...);
}

/// A function's value at one quadrature point.
template <int dim>
double value_at(const PointFunction &function, const dealii::FEValuesBase<dim> &values,
                unsigned int point, double time) {
  const auto *on_face = dynamic_cast<const dealii::FEFaceValuesBase<dim> *>(&values);
  std::array<double, 3> x = {}, normal = {};
  for (int axis = 0; axis < dim; ++axis) {
    x[axis] = values.quadrature_point(point)[axis];
    normal[axis] = on_face != nullptr ? on_face->normal_vector(point)[axis] : 0;
  }
  return function(x, time, static_cast<int>(values.get_cell()->material_id()), normal);
}

} // namespace galerkit
