#include "time/semidiscrete.h"

#include "base/failure.h"
#include "base/text.h"

#include <galerkit/hand_written.h>

namespace galerkit {
namespace {

Terms tested_in(const Terms &terms, const Space &space) {
  Terms kept;
  std::copy_if(terms.begin(), terms.end(), std::back_inserter(kept),
               [&](const Term &term) { return space.find(term.test->symbol.index) >= 0; });
  return kept;
}

} // namespace

void State::combine(double a, const State &other, double b) {
  galerkit::combine(free, a, other.free, b);
  galerkit::combine(fixed, a, other.fixed, b);
}

Semidiscrete::Semidiscrete(const Discretisation &on, const WeakForm &form, bool lumped,
                           SolverOptions options)
    : on_(on), form_(form), lumped_(lumped), options_(std::move(options)),
      mass_varies_(depends_on(form.mass, Symbol::time)),
      stiffness_varies_(depends_on(form.stiffness, Symbol::time)), has_fixed_(!form.fixed.empty()),
      fixed_(on.space, form.fixed), fixed_rates_(on.space, form.fixed, true),
      load_(on.domain, tested_in(form.load, on.space), on.space),
      local_load_(on.domain, tested_in(form.load, on.local), on.local) {
  for (const HandWrittenTerm &term : form.hand_written)
    hand_written_varies_ = hand_written_varies_ || term.integrator->depends_on_time();
  stiffness_varies_ = stiffness_varies_ || hand_written_varies_;
  for (const Space::Block &block : on.space.blocks())
    if (std::none_of(form.mass.begin(), form.mass.end(),
                     [&](const Term &term) { return term.trial->symbol.index == block.component; }))
      throw FormError(
          "This method has no time derivative dt() of each unknown, so it has no mass matrix.");
  if (tested_in(form.mass, on.space).size() != form.mass.size())
    throw FormError("A local field's equation may not hold a time derivative.");
  if (!lumped)
    return;
  const Vector sums = row_sums(on.domain, form.mass, on.space, 0);
  const Shape &shape = on.space.blocks()[0].dofs->shape;
  bool usable = shape.is_nodal() && !(shape.simplex && shape.degree > 1);
  on.space.for_each_owned([&](int i) { usable = usable && sums[i] > 0; });
  if (parallel::any(!usable))
    throw InputError(
        "Method/Mass = lumped needs positive row sums, which this element or method lacks "
        "(quadratic simplices, for one). Set Mass = consistent.");
}

bool Semidiscrete::prefers_matrix() const {
  if (options_.operator_kind != "auto")
    return options_.operator_kind == "assembled";
  return on_.domain.mesh().dim == 1 && !operators_vary();
}

const Operator<double> &Semidiscrete::mass(double time) {
  if (!mass_)
    mass_ =
        std::make_unique<Operator<double>>(on_, mass_of(form_, lumped_, time), prefers_matrix());
  if (mass_varies_ && mass_->form().time != time)
    mass_->set_time(time);
  return *mass_;
}

const Operator<double> &Semidiscrete::stiffness(double time) {
  if (!stiffness_)
    stiffness_ =
        std::make_unique<Operator<double>>(on_, stiffness_of(form_, time), prefers_matrix());
  if (stiffness_varies_ && stiffness_->form().time != time)
    stiffness_->set_time(time);
  return *stiffness_;
}

Vector Semidiscrete::fixed_rates(double time) const {
  return has_fixed_ ? fixed_rates_.at(time) : Vector();
}

Vector Semidiscrete::fixed_values(double time) const {
  return has_fixed_ ? fixed_.at(time) : Vector();
}

Vector Semidiscrete::complete(const State &state) const {
  return completed(on_.space, state.free, has_fixed_ ? state.fixed : on_.space.zeros());
}

State Semidiscrete::split(const Vector &complete) const {
  return {free_part(on_.space, complete), has_fixed_ ? fixed_part(on_.space, complete) : Vector()};
}

void Semidiscrete::add_load(Vector &result, const Operator<double> &op, double time,
                            double factor) {
  load_.add_to(result, time, factor);
  if (!form_.hand_written.empty()) {
    if (hand_written_varies_ || !hand_written_load_)
      hand_written_load_ = hand_written_load(on_, form_, time);
    combine(result, factor, *hand_written_load_);
  }
  if (!local_load_.is_zero()) {
    local_work_.assign(on_.local.size(), 0);
    local_load_.add_to(local_work_, time, factor);
    op.add_condensed(result, local_work_);
  }
}

void Semidiscrete::residual(Vector &result, State &state, double time) {
  const Operator<double> &a = stiffness(time);
  result.resize(state.free.size());
  a.apply(result.data(), state.free.data());
  scale(result, -1);
  if (has_fixed_)
    a.add_lifted(result, state.fixed, -1);
  add_load(result, a, time, 1);
}

void Semidiscrete::rate(State &result, State &state, double time) {
  residual(work_, state, time);
  result.fixed = fixed_rates(time);
  if (!fixed_rates_.is_zero()) {
    if (!std::isfinite(max_norm(result.fixed)) && std::isfinite(max_norm(fixed_values(time))))
      throw InputError(
          concat("The time derivative of a Boundary's Value is not finite at t = ", time,
                 ", and an explicit scheme needs it. Choose an implicit Time/Scheme."));
    mass(time).add_lifted(work_, result.fixed, -1);
  }
  result.free.resize(work_.size(), 0);
  solve_mass(result.free, work_, time);
}

void Semidiscrete::solve_mass(Vector &x, Vector &b, double time) {
  if ((!mass_inverse_ && !mass_solver_) || (mass_varies_ && inverse_time_ != time)) {
    inverse_time_ = time;
    const bool in_cells_only = std::all_of(form_.mass.begin(), form_.mass.end(),
                                           [](const Term &term) { return term.where == in_cells; });
    if (lumped_) {
      mass_inverse_ = diagonal_map(
          reciprocals<double>(on_.space, row_sums(on_.domain, form_.mass, on_.space, time)));
    } else if (on_.space.is_discontinuous() && in_cells_only) {
      const auto inverse =
          std::make_shared<CellInverse<double>>(on_.domain, form_.mass, on_.space, time);
      mass_inverse_ = [inverse](double *result, const double *argument) {
        inverse->apply(result, argument);
      };
    } else {
      mass_solver_ =
          std::make_unique<LinearSolver>(on_, mass_of(form_, false, time), Terms(), options_);
    }
  }
  if (mass_solver_ && !std::isfinite(norm(b)))
    throw NotFinite(time);
  if (mass_solver_)
    mass_solver_->solve(x, b);
  else
    mass_inverse_(x.data(), b.data());
}

SolverRecord Semidiscrete::mass_solver_record() const {
  if (mass_solver_)
    return mass_solver_->record();
  SolverRecord record;
  record.type = "direct";
  record.preconditioner = "none";
  record.operator_kind = stiffness_ && stiffness_->is_assembled() ? "assembled" : "matrix-free";
  return record;
}

Dense Semidiscrete::compressed_generator(double time) {
  // Arnoldi's method. In the inner product of a symmetric M, a skew operator stays skew.
  const int most = std::min(on_.space.n_unknowns(), 50);
  std::optional<Operator<double>> plain;
  if (symmetry_of(mass(time)) != 1)
    plain.emplace(on_, Bilinear{unit_terms(on_.space, true)}, false);
  const auto weigh = [&](const Vector &x) {
    return product((plain ? *plain : mass(time)).map(), x);
  };
  std::vector<Vector> basis;
  std::vector<std::vector<double>> columns;
  Vector next = random_vector(on_.space, 7);
  for (double before = 0; count(basis) < most;) {
    const double length = std::sqrt(dot(next, weigh(next)));
    if (!(length > 1e-8 * before))
      break;
    if (!columns.empty())
      columns.back().push_back(length);
    scale(next, 1 / length);
    basis.push_back(next);
    Vector image = product(stiffness(time).map(), next);
    scale(image, -1);
    solve_mass(next, image, time);
    before = std::sqrt(dot(next, weigh(next)));
    std::vector<double> &column = columns.emplace_back(basis.size(), 0);
    for (int pass = 0; pass < 2; ++pass) {
      const std::vector<double> factors = dots(basis, weigh(next));
      subtract(next, factors, basis);
      std::transform(column.begin(), column.end(), factors.begin(), column.begin(), std::plus<>());
    }
  }
  Dense hessenberg(count(basis));
  for (int j = 0; j < hessenberg.n; ++j)
    for (int i = 0; i < count(columns[j]); ++i)
      hessenberg(i, j) = columns[j][i];
  return hessenberg;
}

} // namespace galerkit
