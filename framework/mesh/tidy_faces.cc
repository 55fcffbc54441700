#include "base/text.h"
#include "mesh/tidy.h"

#include <galerkit/error.h>

#include <limits>
#include <map>
#include <set>

namespace galerkit {
namespace {

using FaceVertices = std::array<int, 4>;
constexpr int no_vertex = std::numeric_limits<int>::max();
constexpr int untagged = -1;

/// The corners of each face of a positive cell, going round anticlockwise as seen from outside.
std::vector<std::vector<int>> face_corners(const CoarseMesh &mesh) {
  using Faces = std::vector<std::vector<int>>;
  if (mesh.dim == 1)
    return Faces{{0}, {1}};
  if (mesh.dim == 2)
    return mesh.simplices ? Faces{{0, 1}, {1, 2}, {2, 0}} : Faces{{2, 0}, {1, 3}, {0, 1}, {3, 2}};
  if (mesh.simplices)
    return Faces{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
  return Faces{{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
}

/// Matches the faces of all cells with each other and with the tagged faces. Both are numbered in
/// one row, the cells' first.
class FaceMatcher {
public:
  FaceMatcher(const CoarseMesh &mesh, const std::string &path)
      : mesh_(mesh), path_(path), corners_(face_corners(mesh)),
        faces_per_cell_(static_cast<int>(corners_.size())),
        face_size_(static_cast<int>(corners_[0].size())),
        cell_faces_(static_cast<int>(mesh.materials.size()) * faces_per_cell_),
        boundary_size_(mesh.boundaries.size()) {
    for (const CoarseMesh::TaggedFace &face : mesh.faces) {
      ++boundary_size_[face.boundary];
      if (face.vertices.size() == corners_[0].size())
        tagged_.push_back(&face);
      else
        strays_.insert(face.boundary);
    }
  }

  /// The boundary faces, of which some may be `untagged`.
  std::vector<CoarseMesh::TaggedFace> match() {
    std::vector<CoarseMesh::TaggedFace> boundary_faces;
    const auto visit = [&](const std::vector<int> &same) {
      const auto tags = std::lower_bound(same.begin(), same.end(), cell_faces_);
      const auto cells = tags - same.begin();
      if (cells == 0)
        for (const int face : same)
          strays_.insert(boundary_of(face));
      else if (cells == 1)
        boundary_faces.push_back({lexicographic(same[0]), choose_boundary(tags, same.end())});
      else if (cells > 2)
        refuse(same[0], concat("is shared by ", cells, " cells, but a face has two sides"));
      else if (!on_opposite_sides(same[0], same[1]))
        refuse(same[0], "has both its cells on one side, so the mesh is tangled");
    };
    for_each_vertex_set(
        mesh_, cell_faces_ + static_cast<int>(tagged_.size()),
        [this](int face) { return vertices_of(face); }, visit);
    return boundary_faces;
  }

  std::vector<std::string> warnings() const {
    const auto name = [&](int boundary) { return "'" + mesh_.boundaries[boundary].name + "'"; };
    std::vector<std::string> warnings, choices, strays;
    for (const auto &[kept, dropped] : overlaps_)
      choices.push_back(name(kept) + " rather than " + name(dropped));
    if (!choices.empty())
      warnings.push_back(concat(path_, ": some faces are in several boundaries, and count only ",
                                "for the smallest: ", first_few(choices), ". A condition on the ",
                                "larger one does not hold there, unless its section names both."));
    for (const int boundary : strays_)
      strays.push_back(name(boundary));
    if (!strays.empty())
      warnings.push_back(concat(path_, ": some faces of ", first_few(strays),
                                " belong to no cell, ",
                                "and are ignored. Check that the whole domain is meshed and is in ",
                                "a physical group."));
    return warnings;
  }

private:
  int boundary_of(int face) const { return tagged_[face - cell_faces_]->boundary; }

  FaceVertices vertices_of(int face) const {
    FaceVertices vertices{no_vertex, no_vertex, no_vertex, no_vertex};
    if (face >= cell_faces_) {
      std::copy_n(tagged_[face - cell_faces_]->vertices.begin(), face_size_, vertices.begin());
      return vertices;
    }
    const int *cell = &mesh_.cells[face / faces_per_cell_ * mesh_.vertices_per_cell()];
    const std::vector<int> &corners = corners_[face % faces_per_cell_];
    for (int i = 0; i < face_size_; ++i)
      vertices[i] = cell[corners[i]];
    return vertices;
  }

  std::vector<int> lexicographic(int face) const {
    FaceVertices vertices = vertices_of(face);
    if (face_size_ == 4)
      std::swap(vertices[2], vertices[3]);
    return {vertices.begin(), vertices.begin() + face_size_};
  }

  /// Cells on opposite sides of a face go round it in opposite directions.
  bool on_opposite_sides(int first, int second) const {
    if (mesh_.dim == 1)
      return first % 2 != second % 2;
    const FaceVertices a = vertices_of(first), b = vertices_of(second);
    if (mesh_.dim == 2)
      return a[0] == b[1];
    const auto start = std::find(b.begin(), b.end(), a[0]) - b.begin();
    for (int i = 1; i < face_size_; ++i)
      if (a[face_size_ - i] != b[(start + i) % face_size_])
        return false;
    return true;
  }

  /// The smaller group says more about a face: an inlet, rather than the whole boundary.
  int choose_boundary(std::vector<int>::const_iterator first,
                      std::vector<int>::const_iterator last) {
    if (first == last)
      return untagged;
    const auto rank = [&](int face) {
      return std::pair(boundary_size_[boundary_of(face)], boundary_of(face));
    };
    const int kept = boundary_of(
        *std::min_element(first, last, [&](int a, int b) { return rank(a) < rank(b); }));
    for (; first != last; ++first)
      if (boundary_of(*first) != kept)
        overlaps_.emplace(kept, boundary_of(*first));
    return kept;
  }

  [[noreturn]] void refuse(int face, const std::string &fault) const {
    throw InputError(concat(
        path_, ": the face at ", place(mesh_, vertices_of(face).data(), face_size_), " ", fault,
        ". Remove the parts that overlap (in Gmsh, with BooleanFragments), ", "and mesh again."));
  }

  const CoarseMesh &mesh_;
  const std::string &path_;
  const std::vector<std::vector<int>> corners_;
  const int faces_per_cell_, face_size_, cell_faces_;
  std::vector<int> boundary_size_;
  std::vector<const CoarseMesh::TaggedFace *> tagged_;
  std::set<int> strays_;                   ///< boundaries with a face that no cell has
  std::set<std::pair<int, int>> overlaps_; ///< the kept and the dropped boundary of a face
};

/// The index of the boundary "untagged". If it is new, it takes the lowest id that is free.
int untagged_boundary(CoarseMesh &mesh) {
  std::set<int> ids;
  for (std::size_t i = 0; i < mesh.boundaries.size(); ++i) {
    if (mesh.boundaries[i].name == "untagged")
      return static_cast<int>(i);
    ids.insert(mesh.boundaries[i].id);
  }
  int id = 0;
  while (ids.count(id) > 0)
    ++id;
  mesh.boundaries.push_back({"untagged", id});
  return static_cast<int>(mesh.boundaries.size()) - 1;
}

void drop_empty_boundaries(CoarseMesh &mesh) {
  std::map<int, int> new_index;
  for (const CoarseMesh::TaggedFace &face : mesh.faces)
    new_index[face.boundary] = 0;
  for (int index = 0; index < static_cast<int>(mesh.boundaries.size()); ++index)
    if (new_index.count(index) == 0 && mesh.boundaries[index].name != "untagged")
      mesh.other_groups.push_back(mesh.boundaries[index].name);
  std::vector<CoarseMesh::BoundaryName> kept;
  for (auto &[old_index, index] : new_index) {
    index = static_cast<int>(kept.size());
    kept.push_back(std::move(mesh.boundaries[old_index]));
  }
  mesh.boundaries = std::move(kept);
  for (CoarseMesh::TaggedFace &face : mesh.faces)
    face.boundary = new_index[face.boundary];
}

/// A parameter file compares folded names, takes ids as well, and splits lists at commas.
void warn_of_ambiguous_names(CoarseMesh &mesh, const std::string &path) {
  std::map<std::string, std::set<int>> meanings;
  for (const auto &[name, id] : mesh.boundaries) {
    meanings[folded(name)].insert(id);
    meanings[std::to_string(id)].insert(id);
  }
  std::vector<std::string> ambiguous;
  for (const auto &[name, id] : mesh.boundaries)
    if (meanings[folded(name)].size() > 1 || name.find_first_of(",#") != std::string::npos)
      ambiguous.push_back(concat("'", name, "' (id ", id, ")"));
  if (!ambiguous.empty())
    mesh.warnings.push_back(concat(path, ": a parameter file cannot single out these boundaries ",
                                   "by name: ", first_few(ambiguous),
                                   ". Use their ids, or rename them."));
}

void warn_of_split_zero(CoarseMesh &mesh, const std::string &path) {
  const auto has = [&](const std::string &name) {
    return std::any_of(mesh.boundaries.begin(), mesh.boundaries.end(),
                       [&](const CoarseMesh::BoundaryName &b) { return b.name == name; });
  };
  if (has("0") && has("untagged"))
    mesh.warnings.push_back(path + ": the boundary 0 has only the faces that the file lists, while "
                                   "deal.II would add the unlisted ones. For all of them, write "
                                   "'Boundary 0, untagged'.");
}

} // namespace

void find_boundary(CoarseMesh &mesh, const std::string &path) {
  FaceMatcher matcher(mesh, path);
  std::vector<CoarseMesh::TaggedFace> faces = matcher.match();
  for (std::string &warning : matcher.warnings())
    mesh.warnings.push_back(std::move(warning));
  mesh.faces = std::move(faces);

  const int rest = untagged_boundary(mesh);
  for (CoarseMesh::TaggedFace &face : mesh.faces)
    if (face.boundary == untagged)
      face.boundary = rest;
  drop_empty_boundaries(mesh);
  warn_of_ambiguous_names(mesh, path);
  warn_of_split_zero(mesh, path);
}

} // namespace galerkit
