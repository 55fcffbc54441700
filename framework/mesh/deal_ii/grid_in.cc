#include "base/text.h"
#include "element/deal_ii_element.h"
#include "mesh/layout.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <filesystem>
#include <fstream>

namespace galerkit {
namespace {

/// Catches the lists that GridIn has read, so that they are checked before deal.II relies on them.
template <int dim>
class ListCatcher : public dealii::Triangulation<dim> {
public:
  struct Caught {};
  explicit ListCatcher(CoarseMesh &mesh) : mesh_(mesh) {}

  void create_triangulation(const std::vector<dealii::Point<dim>> &vertices,
                            const std::vector<dealii::CellData<dim>> &cells,
                            const dealii::SubCellData &faces) override {
    for (const dealii::Point<dim> &vertex : vertices)
      mesh_.vertices.push_back(from_deal_ii(vertex));
    mesh_.simplices = dim > 1 && !cells.empty() && cells[0].vertices.size() == dim + 1;
    for (const dealii::CellData<dim> &cell : cells) {
      if (count(cell.vertices) != mesh_.vertices_per_cell())
        throw InputError("it has mixed cells. Use one kind of cell throughout");
      mesh_.cells.insert(mesh_.cells.end(), cell.vertices.begin(), cell.vertices.end());
      mesh_.materials.push_back(static_cast<int>(cell.material_id));
    }
    if (dim == 2)
      add_faces(faces.boundary_lines);
    if (dim == 3)
      add_faces(faces.boundary_quads);
    throw Caught();
  }
  using dealii::Triangulation<dim>::create_triangulation;

private:
  template <typename Faces>
  void add_faces(const Faces &faces) {
    for (const auto &face : faces) {
      if (face.boundary_id == dealii::numbers::internal_face_boundary_id)
        continue;
      const int id = static_cast<int>(face.boundary_id), boundary = position_in(ids_, id);
      if (boundary == count(mesh_.boundaries))
        mesh_.boundaries.push_back({std::to_string(id), id});
      mesh_.faces.push_back({{face.vertices.begin(), face.vertices.end()}, boundary});
    }
  }

  CoarseMesh &mesh_;
  std::vector<int> ids_;
};

template <int dim>
void read(std::istream &in, bool vtk, CoarseMesh &mesh) {
  ListCatcher<dim> catcher(mesh);
  dealii::GridIn<dim> reader(catcher);
  try {
    vtk ? reader.read_vtk(in) : reader.read_ucd(in);
  } catch (const typename ListCatcher<dim>::Caught &) {
    return;
  }
}

} // namespace

CoarseMesh read_with_grid_in(const std::string &path, int dim) {
  const bool vtk = folded(std::filesystem::path(path).extension()) == ".vtk";
  std::istringstream in((std::ostringstream() << std::ifstream(path).rdbuf()).str());
  CoarseMesh mesh;
  mesh.dim = dim;
  const auto refuse = [&](const std::string &reason) {
    throw InputError(concat(path, ": cannot be read as a ", dim, "D ", vtk ? "VTK" : "UCD",
                            " mesh: ", reason, "."));
  };
  try {
    (dim == 1 ? read<1> : dim == 2 ? read<2> : read<3>)(in, vtk, mesh);
  } catch (const dealii::ExceptionBase &error) {
    std::ostringstream reason;
    error.print_info(reason);
    refuse(folded(reason.str()));
  } catch (const InputError &error) {
    refuse(error.what());
  }
  return mesh;
}

} // namespace galerkit
