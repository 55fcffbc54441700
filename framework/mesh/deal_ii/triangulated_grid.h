#pragma once

#include "element/deal_ii_element.h"
#include "mesh/layout.h"

#include <deal.II/distributed/tria_base.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace galerkit {

/// Any mesh, held by deal.II: p4est distributes quadrilaterals and hexahedra, METIS the rest
/// and the few that p4est cannot hold.
template <int dim>
class TriangulatedGrid : public Grid {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  TriangulatedGrid(const Layout &layout, const GridOptions &options);

  Numbering number(const Shape &shape, const NumberingOptions &options) const override;
  std::int64_t global_index(int cell) const override;
  bool is_finest(int cell) const override;
  void refine(const std::vector<bool> &marked) override;
  void integrate(const HandWrittenTerm &term, const Shape &shape, QuadratureChoice quadrature,
                 const std::vector<int> &condition_of_boundary, double time,
                 const std::function<void(const LocalIntegral &)> &sink) const override;

private:
  /// An interior face that this rank integrates.
  struct Contact {
    Cell neighbour;
    unsigned int neighbour_face;
    bool coarser, periodic;
  };

  bool is_outer(const Cell &cell, unsigned int face) const;
  std::optional<Contact> contact(const Cell &cell, unsigned int face) const;
  /// Fills the mesh and `cells_` from the triangulation.
  void extract();
  void extract_faces();
  void extract_nodes();

  GridOptions options_;
  std::array<bool, 3> periodic_;
  std::unique_ptr<dealii::parallel::TriangulationBase<dim>> triangulation_;
  std::unique_ptr<dealii::Mapping<dim>> mapping_;
  std::vector<Cell> cells_;
  std::vector<int> number_of_active_; ///< in the mesh, or -1
};

} // namespace galerkit
