#pragma once

#include "mesh/grid.h"

namespace galerkit {

/// Collective. Curved cells of different size follow their common face with different polynomials,
/// which leaves gaps. This moves the finer side's nodes onto the coarser side's polynomial.
/// `nodes` numbers the mapping's nodes, in the ghost cells too.
void close_gaps(Mesh &mesh, const Numbering &nodes);

} // namespace galerkit
