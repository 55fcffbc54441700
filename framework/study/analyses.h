#pragma once

#include "study/run.h"

namespace galerkit {

/// Refuses, before any mesh is built, what Analysis/Compute cannot do for this plan.
void check_analyses(const Plan &plan);

/// Collective. Carries out Analysis/Compute and Output/Matrices.
void analyse(const Run &run);

} // namespace galerkit
