#pragma once

#include <mpi.h>

namespace galerkit::parallel {

/// The ranks that work together now.
MPI_Comm communicator();

} // namespace galerkit::parallel
