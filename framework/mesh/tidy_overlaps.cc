// Finds parts of a mesh that were meshed apart, and never joined.
#include "base/text.h"
#include "mesh/tidy.h"

#include <galerkit/error.h>

#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>

#include <limits>

namespace galerkit {
namespace {

namespace geometry = boost::geometry;
using Spot = geometry::model::point<double, 3, geometry::cs::cartesian>;
using FaceCentre = std::pair<Spot, int>;

/// In reference coordinates. It is above the rounding of files with six or seven digits.
constexpr double on_the_surface = 1e-4;

Spot spot_at(const Position &x) {
  return {x[0], x[1], x[2]};
}

Position centre_of(const CoarseMesh &mesh, const std::vector<int> &vertices) {
  Position centre = {};
  for (const int vertex : vertices)
    for (int axis = 0; axis < 3; ++axis)
      centre[axis] += mesh.vertices[vertex][axis] / static_cast<double>(vertices.size());
  return centre;
}

geometry::model::box<Spot> box_around(const CoarseMesh &mesh, const int *cell) {
  Position lower = mesh.vertices[cell[0]], upper = lower;
  for (int axis = 0; axis < mesh.dim; ++axis) {
    for (int v = 1; v < mesh.vertices_per_cell(); ++v) {
      lower[axis] = std::min(lower[axis], mesh.vertices[cell[v]][axis]);
      upper[axis] = std::max(upper[axis], mesh.vertices[cell[v]][axis]);
    }
    const double margin = on_the_surface * (upper[axis] - lower[axis]);
    lower[axis] -= margin;
    upper[axis] += margin;
  }
  return {spot_at(lower), spot_at(upper)};
}

/// A vertex's linear or multilinear function; or its slope along an axis, if that is one.
double hat(const CoarseMesh &mesh, int vertex, const Position &at, int slope_axis) {
  if (mesh.simplices && slope_axis >= 0)
    return vertex == 0 ? -1 : vertex == slope_axis + 1 ? 1 : 0;
  if (mesh.simplices)
    return vertex == 0 ? 1 - at[0] - at[1] - at[2] : at[vertex - 1];
  double product = 1;
  for (int axis = 0; axis < mesh.dim; ++axis) {
    const bool rises = (vertex >> axis) % 2 == 1;
    product *= axis == slope_axis ? (rises ? 1 : -1) : (rises ? at[axis] : 1 - at[axis]);
  }
  return product;
}

/// How far inside a cell x lies, in reference coordinates; negative outside. By Newton's method.
double depth_in(const CoarseMesh &mesh, const int *cell, const Position &x) {
  Position at = {};
  std::fill_n(at.begin(), mesh.dim, 0.5);
  const auto offset = [&](int slope_axis) {
    Position sum = {};
    for (int v = 0; v < mesh.vertices_per_cell(); ++v)
      for (int axis = 0; axis < mesh.dim; ++axis)
        sum[axis] += hat(mesh, v, at, slope_axis) * (mesh.vertices[cell[v]][axis] - x[axis]);
    return sum;
  };
  for (int iteration = 0; iteration < 12; ++iteration) {
    std::array<Position, 3> jacobian = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int axis = 0; axis < mesh.dim; ++axis)
      jacobian[axis] = offset(axis);
    const Position miss = offset(-1);
    double change = 0, depth = 1;
    for (int axis = 0; axis < mesh.dim; ++axis) {
      std::array<Position, 3> replaced = jacobian;
      replaced[axis] = miss;
      const double step = volume_spanned_by(replaced) / volume_spanned_by(jacobian);
      at[axis] -= step;
      change += std::abs(step);
      depth = std::min({depth, at[axis], mesh.simplices ? 1 : 1 - at[axis]});
    }
    if (mesh.simplices)
      return std::min(depth, hat(mesh, 0, at, -1));
    if (change < 0.01 * on_the_surface)
      return depth;
  }
  return -std::numeric_limits<double>::infinity();
}

bool has_face(const CoarseMesh &mesh, const int *cell, const std::vector<int> &face) {
  const int *end = cell + mesh.vertices_per_cell();
  return std::all_of(face.begin(), face.end(),
                     [&](int vertex) { return std::find(cell, end, vertex) != end; });
}

} // namespace

std::string find_unjoined_parts(const CoarseMesh &mesh, const std::string &path) {
  std::vector<FaceCentre> centres(mesh.faces.size()), near;
  for (std::size_t face = 0; face < centres.size(); ++face)
    centres[face] = {spot_at(centre_of(mesh, mesh.faces[face].vertices)), face};
  const geometry::index::rtree<FaceCentre, geometry::index::linear<16>> tree(centres);

  // Long slanted cells have boxes that hold much of the boundary, and would take quadratic time.
  const std::size_t most_trials = 1'000'000 + 20 * mesh.materials.size();
  std::string touching;
  for (std::size_t first = 0, trials = 0; first < mesh.cells.size() && trials < most_trials;
       first += mesh.vertices_per_cell(), trials += near.size()) {
    const int *cell = &mesh.cells[first];
    near.clear();
    tree.query(geometry::index::intersects(box_around(mesh, cell)), std::back_inserter(near));
    for (const auto &[centre, index] : near) {
      const std::vector<int> &face = mesh.faces[index].vertices;
      if (has_face(mesh, cell, face))
        continue;
      const double depth = depth_in(mesh, cell, centre_of(mesh, face));
      const auto where = [&] { return place(mesh, face.data(), static_cast<int>(face.size())); };
      if (depth > 100 * on_the_surface)
        throw InputError(concat(path, ": parts of the mesh overlap: the boundary at ", where(),
                                " lies inside another cell. Join the parts (in Gmsh, with ",
                                "BooleanFragments), and mesh again."));
      if (depth > -on_the_surface && touching.empty())
        touching = where();
    }
  }
  return touching;
}

} // namespace galerkit
