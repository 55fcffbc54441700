#pragma once

#include "study/run.h"

namespace galerkit {

/// Records what the form reports without needing a solution, such as a Peclet number.
void report_on_data(const Run &run);

/// Records errors, ranges, integrals, probes and the form's other results, and writes the fields.
/// The `floating` components are compared with the exact solution up to their mean.
void report_on_solution(const Run &run, const Solution &solution, const std::vector<int> &floating);

/// The exact solution with a constant added to some components.
Expr shifted_exact(const Unknown &unknown, const FieldInfo &field,
                   const std::map<int, double> &shifts);

} // namespace galerkit
