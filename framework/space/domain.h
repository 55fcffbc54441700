#pragma once

#include "mesh/grid.h"

#include <set>

namespace galerkit {

/// A mesh with what is needed to integrate a form over it.
struct Domain {
  std::shared_ptr<const Grid> grid;
  std::vector<int> condition_of_boundary;
  std::set<int> dirichlet_conditions;
  QuadratureChoice quadrature;
  NumberingOptions numbering;

  const Mesh &mesh() const { return grid->mesh(); }
};

} // namespace galerkit
