#pragma once

#include "time/extrapolation.h"
#include "time/semidiscrete.h"

namespace galerkit {

/// Advances a state by one scheme. Collective throughout.
class Stepper {
public:
  /// `states` holds the current state, and after a step of a two-step scheme the one before.
  Stepper(Semidiscrete &system, const Scheme &scheme, std::vector<State> states);

  /// `previous_step` matters only to a two-step scheme.
  void advance(double time, double step, double previous_step);
  const std::vector<State> &states() const { return states_; }
  /// That of the solve with the most iterations.
  SolverRecord record() const;
  long long total_iterations() const { return total_iterations_; }

private:
  void explicit_step(double time, double step);
  void diagonally_implicit_step(double time, double step);
  void two_step(double time, double step, double previous_step);
  /// Solves M (u - known) = tau (F - A u + extra) at `time`, with M taken `mass_lag` earlier.
  State implicit_stage(State known, Vector fixed, double time, double tau,
                       const Vector *extra = nullptr, double mass_lag = 0);
  void prepare_solver(double time, double tau, double mass_lag);

  Semidiscrete &system_;
  const Scheme &scheme_;
  std::vector<State> states_, rates_;
  State stage_;
  std::unique_ptr<LinearSolver> solver_;
  double solver_tau_ = 0;
  Extrapolation extrapolation_;
  SolverRecord hardest_;
  long long total_iterations_ = 0;
};

} // namespace galerkit
