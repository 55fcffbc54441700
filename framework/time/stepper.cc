#include "time/stepper.h"

#include "base/failure.h"

#include <numeric>

namespace galerkit {
namespace {

double sum_of(const std::vector<double> &row) {
  return std::accumulate(row.begin(), row.end(), 0.0);
}

bool starts_with_jump(const Semidiscrete &system, const State &initial) {
  Vector mismatch = system.fixed_values(0);
  combine(mismatch, -1, initial.fixed);
  return max_norm(mismatch) > 1e-6 * std::max(max_norm(initial.free), max_norm(initial.fixed));
}

Terms delayed(Terms terms, double lag) {
  for (Term &term : terms)
    term.coefficient = substitute(
        term.coefficient, [&](const Node *time) { return make(Op::subtract, time, constant(lag)); },
        bit(Symbol::time));
  return terms;
}

} // namespace

Stepper::Stepper(Semidiscrete &system, const Scheme &scheme, std::vector<State> states)
    : system_(system), scheme_(scheme), states_(std::move(states)), rates_(scheme.rows.size()) {}

SolverRecord Stepper::record() const {
  return solver_ ? hardest_ : system_.mass_solver_record();
}

void Stepper::advance(double time, double step, double previous_step) {
  if (scheme_.kind == Scheme::explicit_runge_kutta) {
    explicit_step(time, step);
  } else if (scheme_.kind == Scheme::diagonally_implicit) {
    diagonally_implicit_step(time, step);
  } else if (scheme_.kind == Scheme::two_step) {
    two_step(time, step, previous_step);
  } else if (time == 0 && starts_with_jump(system_, states_[0])) {
    // Two implicit half steps damp the jump, which the trapezoid would delay and then carry along.
    for (const double half : {step / 2, step})
      states_[0] = implicit_stage(std::move(states_[0]), system_.fixed_values(half), half, step / 2,
                                  nullptr, step / 2);
  } else {
    Vector before;
    system_.residual(before, states_[0], time);
    states_[0] = implicit_stage(std::move(states_[0]), system_.fixed_values(time + step),
                                time + step, step / 2, &before, step / 2);
  }
}

void Stepper::explicit_step(double time, double step) {
  // Fixed values go through the stages too: exact ones there would lower the order.
  system_.rate(rates_[0], states_[0], time);
  for (int i = 0; i < count(scheme_.rows); ++i) {
    const std::vector<double> &row = scheme_.rows[i];
    stage_ = states_[0];
    for (int j = 0; j <= i; ++j)
      if (row[j] != 0)
        stage_.combine(step * row[j], rates_[j]);
    if (i + 1 < count(scheme_.rows))
      system_.rate(rates_[i + 1], stage_, time + step * sum_of(row));
  }
  std::swap(states_[0], stage_);
  states_[0].fixed = system_.fixed_values(time + step);
}

void Stepper::diagonally_implicit_step(double time, double step) {
  for (int i = 0; i < count(scheme_.rows); ++i) {
    const std::vector<double> &row = scheme_.rows[i];
    State known = states_[0];
    for (int j = 0; j < i; ++j)
      known.combine(step * row[j], rates_[j]);
    const double tau = step * row[i];
    const double stage_time = time + step * sum_of(row);
    // Exact fixed values have inexact rates within the step, which only a constant M forgives.
    Vector fixed = system_.fixed_values(stage_time);
    if (system_.mass_varies() && scheme_.order > 1) {
      fixed = known.fixed;
      combine(fixed, tau, system_.fixed_rates(stage_time));
    }
    stage_ = implicit_stage(known, std::move(fixed), stage_time, tau);
    known.combine(1 / tau, stage_, -1 / tau);
    rates_[i] = std::move(known);
  }
  std::swap(states_[0], stage_);
  states_[0].fixed = system_.fixed_values(time + step);
}

void Stepper::two_step(double time, double step, double previous_step) {
  // With no earlier state the ratio 0 makes this backward Euler.
  const double ratio = count(states_) > 1 ? step / previous_step : 0, divisor = 1 + 2 * ratio;
  State known = states_.back();
  known.combine((1 + ratio) * (1 + ratio) / divisor, states_[0], -ratio * ratio / divisor);
  State next = implicit_stage(std::move(known), system_.fixed_values(time + step), time + step,
                              step * (1 + ratio) / divisor);
  states_.resize(1);
  states_.insert(states_.begin(), std::move(next));
}

void Stepper::prepare_solver(double time, double tau, double mass_lag) {
  if (solver_ && tau == solver_tau_ && !system_.operators_vary())
    return;
  Bilinear form = mass_of(system_.form(), system_.is_lumped(), time);
  form.terms = delayed(form.terms, mass_lag) + scaled(system_.form().stiffness, tau);
  form.lumped = delayed(form.lumped, mass_lag);
  form.hand_written = system_.form().hand_written;
  for (HandWrittenTerm &term : form.hand_written)
    term.weight *= tau;
  solver_.reset();
  solver_ =
      std::make_unique<LinearSolver>(system_.discretisation(), form, Terms(), system_.options());
  solver_tau_ = tau;
  extrapolation_.change_operator(solver_->op());
}

State Stepper::implicit_stage(State known, Vector fixed, double time, double tau,
                              const Vector *extra, double mass_lag) {
  prepare_solver(time, tau, mass_lag);
  const Operator<double> &mass = system_.mass(time - mass_lag), &op = solver_->op();
  State next{{}, std::move(fixed)};
  Vector b(known.free.size());
  mass.apply(b.data(), known.free.data());
  if (!system_.form().fixed.empty()) {
    mass.add_lifted(b, known.fixed, 1);
    op.add_lifted(b, next.fixed, -1);
  }
  system_.add_load(b, op, time, tau);
  if (extra != nullptr)
    combine(b, tau, *extra);

  if (!std::isfinite(norm(b)))
    throw NotFinite(time);
  next.free = extrapolation_.guess(b);
  solver_->solve(next.free, std::move(b));
  const SolverRecord &record = solver_->record();
  if (record.type != "direct" && record.iterations > 0)
    extrapolation_.remember(op, next.free);
  total_iterations_ += record.iterations;
  if (record.iterations >= hardest_.iterations || record.warnings.size() > hardest_.warnings.size())
    hardest_ = record;
  return next;
}

} // namespace galerkit
