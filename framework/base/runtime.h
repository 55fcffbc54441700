#pragma once

#include <functional>

namespace galerkit {

enum ExitStatus { success = 0, other_failure = 1, bad_input = 2, numerics_failed = 3, stopped = 4 };

/// Starts MPI and the libraries, runs `job` on every rank, and returns its status. An exception on
/// any rank ends all ranks, with one message and the status of its kind.
int run_with_mpi(const std::function<int()> &job);

/// Whether this is the first, or only, process that a launcher started. It needs no MPI.
bool is_first_process();

/// The same reporting for a job that needs no MPI.
int run_without_mpi(const std::function<int()> &job);

} // namespace galerkit
