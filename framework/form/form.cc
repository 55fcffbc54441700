#include "base/array.h"
#include "base/text.h"
#include "element/shape.h"
#include "form/weak_form.h"

#include <algorithm>

namespace galerkit {
namespace {

void require_no_test(const std::string &name, const Expr &quantity) {
  for (const Node *entry : quantity.entries())
    if (entry->depends_on(Symbol::test))
      throw FormError("The result '" + name + "' must not hold a test function.");
}

} // namespace

const FieldInfo &WeakForm::field(const std::string &name) const {
  for (const FieldInfo &info : fields)
    if (info.name == name)
      return info;
  throw FormError("The method declares no field '" + name + "'. Call form.field(\"" + name +
                  "\", ...).");
}

bool WeakForm::couples_cells() const {
  return !hand_written.empty() || has_interior_faces(stiffness) || has_interior_faces(mass) ||
         has_interior_faces(load);
}

void WeakForm::check() const {
  if (stiffness.empty() && mass.empty() && hand_written.empty())
    throw FormError("The form states no integrals of its trial functions. Call form.cell().");
  for (const FieldInfo &info : fields) {
    const Shape &shape = shape_of(info.element, dim, simplices);
    for (const FixedValue &value : fixed)
      if (const int i = value.component - info.first_component;
          i >= 0 && i < info.n_components && (!shape.is_nodal() || shape.discontinuous))
        throw FormError("form.fix() needs a continuous element with nodes. Impose the values "
                        "weakly, with form.boundary().");
  }
}

Expr argument(Symbol::Kind kind, const FieldInfo &field, int dim) {
  std::vector<const Node *> entries(field.n_components);
  for (int i = 0; i < field.n_components; ++i)
    entries[i] = leaf({kind, field.first_component + i});
  return {field.rank, entries, dim};
}

Expr extent_along(const Expr &direction, bool simplices) {
  const int dim = direction.size();
  const auto geometric = [&](const Symbol &symbol) { return Expr(0, {leaf(symbol)}, dim); };
  // The rates at which the reference (on simplices, barycentric) coordinates change.
  Expr fastest, total;
  for (int axis = 0; axis < dim; ++axis) {
    const Expr rate = dot(grad(geometric({Symbol::reference_coordinate, axis})), direction);
    fastest = simplices ? fastest + abs(rate) : max(fastest, abs(rate));
    total += rate;
  }
  if (simplices)
    fastest = 0.5 * (fastest + abs(total));
  return if_else(fastest > 0, norm(direction) / fastest, geometric({Symbol::cell_size}));
}

int Form::dimension() const {
  return form_.dim;
}
int Form::degree() const {
  return form_.degree;
}
bool Form::has_simplices() const {
  return form_.simplices;
}
double Form::domain_size() const {
  return form_.domain_size;
}

Field Form::declare(const std::string &name, const Element &element, int rank, bool local) {
  FieldInfo info{name, element, rank, 0, rank == 0 ? 1 : form_.dim, local};
  for (const FieldInfo &earlier : form_.fields) {
    if (earlier.name == name)
      throw FormError("The field '" + name + "' is declared twice.");
    info.first_component += earlier.n_components;
  }
  form_.fields.push_back(info);
  return {argument(Symbol::trial, info, form_.dim), argument(Symbol::test, info, form_.dim)};
}

Field Form::field(const std::string &name, const Element &element) {
  std::vector<std::string> names;
  for (const Unknown &unknown : problem_.unknowns) {
    if (unknown.name == name)
      return declare(name, element, unknown.rank, false);
    names.push_back(unknown.name);
  }
  throw FormError("The equation has no unknown '" + name + "', only " + join(names) +
                  ". A helper field is declared with form.local_field().");
}

Field Form::local_field(const std::string &name, const Element &element, int rank) {
  if (element.family != Element::discontinuous && element.family != Element::complete)
    throw FormError("The local field '" + name + "' needs FE::DGQ or FE::DGP.");
  if (rank != 0 && rank != 1)
    throw FormError("The local field '" + name + "' must be a scalar or a vector.");
  return declare(name, element, rank, true);
}

Expr Form::solution(const std::string &name) const {
  return argument(Symbol::trial, form_.field(name), form_.dim);
}

Element Form::element(const std::string &name) const {
  return form_.field(name).element;
}

Expr Form::geometric(int kind, int index) const {
  return {0, {leaf({static_cast<Symbol::Kind>(kind), index})}, form_.dim};
}

Expr Form::normal() const {
  std::vector<Expr> entries(form_.dim);
  for (int i = 0; i < form_.dim; ++i)
    entries[i] = geometric(Symbol::normal, i);
  return stack(entries);
}

Expr Form::reference_position() const {
  std::vector<Expr> entries(form_.dim);
  for (int i = 0; i < form_.dim; ++i)
    entries[i] = geometric(Symbol::reference_coordinate, i);
  return stack(entries);
}

Expr Form::cell_height() const {
  return geometric(Symbol::cell_height);
}
Expr Form::face_size() const {
  return min(side1(cell_height()), side2(cell_height()));
}

Expr Form::macroelement_measure() const {
  return geometric(Symbol::macro_measure);
}
Expr Form::cell_size() const {
  return geometric(Symbol::cell_size);
}
Expr Form::cell_measure() const {
  return geometric(Symbol::cell_measure);
}

Expr Form::cell_extent(const Expr &direction) const {
  if (direction.rank() != 1 || direction.size() != form_.dim)
    throw FormError("The form mixes shapes: cell_extent() needs a vector.");
  return extent_along(direction, form_.simplices);
}

Expr Form::cell_minimum(const Expr &coefficient) const {
  Symbol symbol{Symbol::cell_minimum, form_.degree + 1};
  symbol.subject = placed(coefficient.node(), in_cells);
  if (symbol.subject->depends_on(Symbol::trial) || symbol.subject->depends_on(Symbol::test))
    throw FormError("cell_minimum() takes a coefficient, and no trial or test function.");
  return {0, {leaf(symbol)}, form_.dim};
}

void Form::cell(const Expr &integrand) {
  add_terms(integrand.node(), in_cells, form_);
}
void Form::face(const Expr &integrand) {
  add_terms(integrand.node(), on_interior_faces, form_);
}

void Form::boundary(const Boundary &where, const Expr &integrand) {
  add_terms(integrand.node(), where.index, form_);
}

void Form::fix(const Boundary &where, const Expr &trial, const Expr &value) {
  if (value.rank() != trial.rank() && !value.is_zero())
    throw FormError("The form mixes shapes: form.fix() needs a value of its field's shape.");
  for (int i = 0; i < count(trial.entries()); ++i) {
    const Node *entry = trial.entries()[i];
    if (entry != leaf({Symbol::trial, entry->symbol.index}))
      throw FormError("form.fix() takes a trial function, or one of its components.");
    form_.fixed.push_back(
        {entry->symbol.index, where.index, value.is_zero() ? constant(0) : value.entries()[i]});
  }
}

void Form::add(const Field &field, std::shared_ptr<const HandWritten> integrator) {
  form_.hand_written.push_back(
      {field.trial.node()->symbol.index, std::move(integrator), problem_.boundaries});
}

void Form::schur_complement(const Expr &integrand) {
  SplitTerms terms;
  add_terms(integrand.node(), in_cells, terms);
  form_.schur = form_.schur + terms.stiffness;
}

void Form::error_indicator(const Expr &in_cell, const Expr &on_face) {
  error_indicator(in_cell, on_face, [](const Boundary & /*where*/) { return Expr(0); });
}

void Form::error_indicator(const Expr &in_cell, const Expr &on_face,
                           const std::function<Expr(const Boundary &)> &on_boundary) {
  std::map<int, const Node *> indicator;
  const auto add = [&](int where, const Expr &integrand) {
    require_no_test("error indicator", integrand);
    indicator[where] = placed(integrand.node(), where);
  };
  add(in_cells, in_cell);
  add(on_interior_faces, on_face);
  for (const Boundary &boundary : problem_.boundaries)
    add(boundary.index, on_boundary(boundary));
  if (form_.indicator.empty())
    form_.indicator = indicator;
}

void Form::warn(const std::string &message) {
  form_.warnings.push_back(message);
}

void Form::report_maximum(const std::string &name, const Expr &quantity,
                          std::function<std::string(double)> warning) {
  require_no_test(name, quantity);
  placed(quantity.node(), in_cells);
  form_.reported.push_back({Reported::maximum, name, quantity, std::move(warning)});
}

void Form::report_norm(const std::string &name, const Expr &quantity) {
  require_no_test(name, quantity);
  placed(inner(quantity, quantity).node(), in_cells);
  form_.reported.push_back({Reported::norm, name, quantity});
}

void Form::report_on_boundaries(const std::string &name, const Expr &quantity) {
  require_no_test(name, quantity);
  form_.reported.push_back({Reported::on_boundaries, name, quantity});
}

void Form::report_potential(const std::string &name, const Expr &gradient) {
  require_no_test(name, gradient);
  placed(dot(gradient, position(form_.dim)).node(), in_cells);
  form_.reported.push_back({Reported::potential, name, gradient});
}

} // namespace galerkit
