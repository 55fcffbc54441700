// Coarser boxes for multigrid. Cells merge within each rank's block, so any count coarsens.
#include "mesh/box.h"

#include <algorithm>
#include <limits>

namespace galerkit {
namespace {

struct CoarseLine {
  std::vector<double> ticks;
  std::vector<int> cuts;
  std::vector<int> parents;
};

CoarseLine coarsen_line(const std::vector<double> &ticks, const std::vector<int> &cuts,
                        bool merge) {
  CoarseLine line;
  for (int slab = 0; slab + 1 < count(cuts); ++slab) {
    const int begin = cuts[slab], end = cuts[slab + 1];
    // Of an odd number the widest cell stays single, so that none is left behind twice.
    int single = -1;
    for (int i = begin; (end - begin) % 2 == 1 && i < end; i += 2)
      if (single < 0 || ticks[i + 1] - ticks[i] > (ticks[single + 1] - ticks[single]) * (1 - 1e-9))
        single = i;
    line.cuts.push_back(count(line.ticks));
    for (int i = begin; i < end;) {
      const int children = merge && i != single ? 2 : 1;
      line.parents.insert(line.parents.end(), children, count(line.ticks));
      line.ticks.push_back(ticks[i]);
      i += children;
    }
  }
  line.cuts.push_back(count(line.ticks));
  line.ticks.push_back(ticks.back());
  return line;
}

} // namespace

std::shared_ptr<const Grid> BoxGrid::miniature(int cells) const {
  Box small = box_;
  for (int axis = 0; axis < box_.dim; ++axis) {
    // Whether a checkerboard fits depends on the parity.
    const std::int64_t n = box_.cells(axis), m = std::min<std::int64_t>(n, cells + (n + cells) % 2);
    small.ticks[axis].resize(m + 1);
    for (int i = 0; i <= m; ++i)
      small.ticks[axis][i] = box_.ticks[axis][i * n / m];
  }
  return std::make_shared<BoxGrid>(small, options_);
}

std::optional<Coarsening> BoxGrid::coarsened() const {
  if (box_.simplices || box_.distortion > 0)
    return {};
  const auto can_merge = [&](int axis) {
    return box_.cells(axis) > std::max(count(cuts_[axis]) - 1, 2);
  };
  double narrowest = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < box_.dim; ++axis)
    if (can_merge(axis))
      narrowest = std::min(narrowest, mesh_.uniform_width[axis]);
  if (narrowest == std::numeric_limits<double>::infinity())
    return {};

  // Only the narrow directions merge, which restores the balance of stretched cells.
  Box coarse = box_;
  Cuts cuts;
  std::array<std::vector<int>, 3> parents;
  for (int axis = 0; axis < 3; ++axis) {
    CoarseLine line = coarsen_line(box_.ticks[axis], cuts_[axis],
                                   can_merge(axis) && mesh_.uniform_width[axis] < 1.5 * narrowest);
    coarse.ticks[axis] = std::move(line.ticks);
    cuts[axis] = std::move(line.cuts);
    parents[axis] = std::move(line.parents);
  }
  GridOptions options = options_;
  options.macroelements = false;
  const std::shared_ptr<const BoxGrid> grid(new BoxGrid(coarse, options, cuts));

  const auto to_parent = [this, grid, parents](int cell, Point &reference) {
    Index3 cube = cell_at(cell).cube;
    for (int axis = 0; axis < box_.dim; ++axis) {
      const double *fine = &box_.ticks[axis][cube[axis]];
      cube[axis] = parents[axis][cube[axis]];
      const double *outer = &grid->box_.ticks[axis][cube[axis]];
      const double x = (1 - reference[axis]) * fine[0] + reference[axis] * fine[1];
      reference[axis] = (x - outer[0]) / (outer[1] - outer[0]);
    }
    return grid->owned_index(cube);
  };
  return Coarsening{grid, to_parent};
}

} // namespace galerkit
