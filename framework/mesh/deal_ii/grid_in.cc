#include "mesh/cell_list.h"
#include "mesh/layout.h"

namespace galerkit {

CoarseMesh read_with_grid_in(const std::string &path, int dim) {
  return read_ucd_or_vtk(path, dim);
}

} // namespace galerkit
