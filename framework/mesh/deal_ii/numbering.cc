// Unknowns, hanging nodes and periodicity from deal.II's DoFHandler.
#include "base/communicator.h"
#include "base/parallel.h"
#include "mesh/deal_ii/triangulated_grid.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

#include <numeric>
#include <unordered_map>

namespace galerkit {
namespace {

template <int dim>
void fill_constraints(const dealii::DoFHandler<dim> &handler, const std::array<bool, 3> &periodic,
                      dealii::AffineConstraints<double> &constraints) {
  dealii::DoFTools::make_hanging_node_constraints(handler, constraints);
  for (int axis = 0; axis < dim; ++axis)
    if (periodic[axis])
      dealii::DoFTools::make_periodicity_constraints(handler, 2 * axis, 2 * axis + 1, axis,
                                                     constraints);
  // A rank may see only part of a chain of constraints, or none of a ghost cell's.
  if (parallel::size() > 1)
    constraints.make_consistent_in_parallel(
        handler.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(handler),
        parallel::communicator());
  constraints.close();
}

} // namespace

template <int dim>
Numbering TriangulatedGrid<dim>::number(const Shape &shape, const NumberingOptions &options) const {
  using Global = dealii::types::global_dof_index;
  dealii::DoFHandler<dim> handler(*triangulation_);
  handler.distribute_dofs(*make_element<dim>(shape.element, shape.simplex));

  Numbering numbering;
  numbering.n_owned = static_cast<int>(handler.n_locally_owned_dofs());
  numbering.n_global = handler.n_dofs();
  std::vector<Global> ends =
      parallel::all_gather(std::vector<Global>{handler.n_locally_owned_dofs()});
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const Global end = ends[parallel::rank()], first = end - numbering.n_owned;

  std::unordered_map<Global, int> ghost_numbers;
  std::vector<Global> ghosts;
  const auto local = [&](Global index) {
    if (index >= first && index < end)
      return static_cast<int>(index - first);
    const auto [place, is_new] =
        ghost_numbers.try_emplace(index, numbering.n_owned + count(ghosts));
    if (is_new) {
      const int owner = std::upper_bound(ends.begin(), ends.end(), index) - ends.begin();
      ghosts.push_back(index);
      numbering.ghosts.push_back(
          {owner, static_cast<int>(index - (owner > 0 ? ends[owner - 1] : 0))});
    }
    return place->second;
  };

  const std::vector<unsigned int> order = deal_ii_order<dim>(shape);
  std::vector<Global> indices(shape.n_dofs);
  for (int c = 0; c < (options.ghost_cells ? mesh_.n_cells : mesh_.n_owned); ++c) {
    const typename dealii::DoFHandler<dim>::active_cell_iterator cell(
        triangulation_.get(), cells_[c]->level(), cells_[c]->index(), &handler);
    cell->get_dof_indices(indices);
    for (const unsigned int i : order)
      numbering.cell_dofs.push_back(local(indices[i]));
  }

  const std::array<bool, 3> periodic = options.periodic ? periodic_ : std::array<bool, 3>{};
  const bool may_hang = triangulation_->has_hanging_nodes();
  if (shape.discontinuous || (!parallel::any(may_hang) && periodic == std::array<bool, 3>{}))
    return numbering;
  dealii::AffineConstraints<double> constraints(
      dealii::DoFTools::extract_locally_relevant_dofs(handler));
  fill_constraints(handler, periodic, constraints);
  const int n_in_cells = numbering.n_owned + count(ghosts);
  for (int dof = 0; dof < n_in_cells; ++dof) {
    const Global index = dof < numbering.n_owned ? first + dof : ghosts[dof - numbering.n_owned];
    if (!constraints.is_constrained(index))
      continue;
    Dependent &dependent = numbering.dependents.emplace_back(Dependent{dof, {}});
    for (const auto &[master, weight] : *constraints.get_constraint_entries(index))
      dependent.masters.emplace_back(local(master), weight);
  }
  return numbering;
}

template Numbering TriangulatedGrid<1>::number(const Shape &, const NumberingOptions &) const;
template Numbering TriangulatedGrid<2>::number(const Shape &, const NumberingOptions &) const;
template Numbering TriangulatedGrid<3>::number(const Shape &, const NumberingOptions &) const;

} // namespace galerkit
