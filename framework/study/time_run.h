#pragma once

#include "study/run.h"

namespace galerkit {

/// Collective. Steps to the end time, writing snapshots, the history and checkpoints on the way.
/// Throws NumericalFailure, or Interrupted once a checkpoint is written.
Solution solve_in_time(const Run &run);

} // namespace galerkit
