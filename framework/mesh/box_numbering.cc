// Unknowns on a box follow from index arithmetic, without any communication.
#include "base/parallel.h"
#include "mesh/box.h"

#include <cmath>
#include <map>

namespace galerkit {
namespace {

/// A cell or node along one direction: its slab of ranks, its place there, and the slab's length.
struct Place {
  int slab, position, length;
};

/// `per_cell` nodes start in each cell; with `closed`, one more ends the line.
std::vector<Place> places_along(const std::vector<int> &cuts, int per_cell, bool closed,
                                bool interleaved) {
  std::vector<Place> places;
  for (int slab = 0; slab + 1 < count(cuts); ++slab) {
    const int cells = cuts[slab + 1] - cuts[slab];
    const int extra = closed && slab + 2 == count(cuts) ? 1 : 0;
    const int length = per_cell * cells + extra;
    for (int i = 0; i < length; ++i) {
      const int kind = i % per_cell, cell = i / per_cell;
      places.push_back(
          {slab, interleaved ? kind * cells + (kind > 0 ? extra : 0) + cell : i, length});
    }
  }
  if (!closed)
    places.push_back(places.front());
  return places;
}

/// Each unknown's node as a step on the lattice with `degree` intervals per cube.
std::vector<Index3> lattice_steps(const Shape &shape, const std::vector<Index3> &corners) {
  const int k = shape.degree;
  std::vector<Index3> steps(shape.n_dofs);
  for (int i = 0; i < shape.n_dofs; ++i) {
    steps[i] = {i % (k + 1), i / (k + 1) % (k + 1), i / (k + 1) / (k + 1)};
    for (int axis = 0; shape.simplex && axis < 3; ++axis) {
      double x = 0;
      for (int j = 0; j < shape.dim; ++j)
        x += shape.nodes.points[i][j] * corners[j + 1][axis];
      steps[i][axis] = static_cast<int>(std::lround(k * x));
    }
  }
  return steps;
}

} // namespace

Numbering BoxGrid::number(const Shape &shape, const NumberingOptions &options) const {
  const int n = shape.n_dofs, parts = count(pattern_), me = parallel::rank();
  const bool interleaved = options.interleaved && parts == 1;
  Numbering numbering;
  numbering.n_global = numbering.n_owned = shape.discontinuous ? n * parts : 1;

  std::array<std::vector<Place>, 3> places;
  Index3 per_cell;
  for (int axis = 0; axis < 3; ++axis) {
    const bool shared = !shape.discontinuous && axis < box_.dim;
    per_cell[axis] = shared ? shape.degree : 1;
    places[axis] = places_along(cuts_[axis], per_cell[axis],
                                shared && !(options.periodic && box_.periodic[axis]),
                                interleaved && axis == 0);
    numbering.n_owned *= mesh_.n_owned > 0 ? places[axis][per_cell[axis] * first_[axis]].length : 0;
    numbering.n_global *= std::int64_t{per_cell[axis]} * box_.cells(axis) + (shared ? 1 : 0);
  }

  std::map<RemoteIndex, int> ghost_numbers;
  const int slabs_x = count(cuts_[0]) - 1, slabs_y = count(cuts_[1]) - 1;
  const auto local = [&](const Place &x, const Place &y, const Place &z, int index) {
    const int owner = x.slab + slabs_x * (y.slab + slabs_y * z.slab);
    if (owner == me)
      return index;
    const auto [place, is_new] =
        ghost_numbers.try_emplace({owner, index}, numbering.n_owned + count(numbering.ghosts));
    if (is_new)
      numbering.ghosts.push_back({owner, index});
    return place->second;
  };

  std::vector<std::vector<Index3>> steps;
  for (const std::vector<Index3> &corners : pattern_)
    steps.push_back(shape.discontinuous ? std::vector<Index3>() : lattice_steps(shape, corners));
  const int n_cells = options.ghost_cells ? mesh_.n_cells : mesh_.n_owned;
  numbering.cell_dofs.resize(static_cast<std::size_t>(n_cells) * n);
  int *next = numbering.cell_dofs.data();
  for_each_cell(n_cells, [&](int /*number*/, const Cell &cell) {
    const Place *xs = &places[0][std::size_t{1} * per_cell[0] * cell.cube[0]],
                *ys = &places[1][std::size_t{1} * per_cell[1] * cell.cube[1]],
                *zs = &places[2][std::size_t{1} * per_cell[2] * cell.cube[2]];
    for (const Index3 &step : steps[cell.part]) {
      const Place &x = xs[step[0]], &y = ys[step[1]], &z = zs[step[2]];
      *next++ = local(x, y, z, x.position + x.length * (y.position + y.length * z.position));
    }
    const int row = ys->position + ys->length * zs->position;
    for (int i = 0; shape.discontinuous && i < n; ++i)
      *next++ =
          local(*xs, *ys, *zs,
                interleaved ? (row * n + i) * xs->length + xs->position
                            : ((row * xs->length + xs->position) * parts + cell.part) * n + i);
  });
  return numbering;
}

} // namespace galerkit
