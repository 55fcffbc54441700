#include "solver/transfer.h"

namespace galerkit {
namespace {

using SparseRow = std::vector<std::pair<int, double>>;

SparseRow values_at(const Shape &shape, const Point &point) {
  SparseRow row;
  for (int i = 0; i < shape.n_dofs; ++i)
    if (const double value = shape.value(i, point, {}); std::abs(value) > 1e-9)
      row.emplace_back(i, value);
  return row;
}

/// Nearly all points in parent cells repeat, so their values are remembered.
class RememberedValues {
public:
  explicit RememberedValues(const Shape &shape) : shape_(shape) {}

  const SparseRow &at(const Point &point) {
    constexpr double resolution = 1 << 20;
    std::uint64_t key = 1;
    for (const double x : point)
      key =
          key << 21U | static_cast<std::uint64_t>(static_cast<std::int64_t>(x * resolution + 0.25));
    Entry &entry = entries_[key * 0x9E3779B97F4A7C15ULL >> 54U];
    if (entry.key != key)
      entry = {key, values_at(shape_, point)};
    return entry.row;
  }

private:
  struct Entry {
    std::uint64_t key = 0;
    SparseRow row;
  };
  const Shape &shape_;
  std::array<Entry, 1024> entries_;
};

} // namespace

template <typename T>
auto Transfer<T>::interpolation(const Mesh &fine_mesh, const DofMap &fine, const DofMap &coarse,
                                const Coarsening *coarsening) -> std::shared_ptr<const Rows> {
  const int n = fine.shape.n_dofs;
  Array<std::pair<int, int>> homes(fine.size); // a cell of each unknown, and its place there
  for (int cell = 0; cell < fine_mesh.n_owned; ++cell)
    for (int i = 0; i < n; ++i)
      homes[fine.of_cell(cell)[i]] = {cell, i};
  std::vector<SparseRow> same_cell(n);
  for (int i = 0; i < n && coarsening == nullptr; ++i)
    same_cell[i] = values_at(coarse.shape, fine.shape.nodes.points[i]);
  RememberedValues in_parent(coarse.shape);

  const auto rows = std::make_shared<Rows>();
  rows->pattern.starts.resize(fine.n_owned + 1);
  rows->pattern.starts[0] = 0;
  for (int dof = 0; dof < fine.n_owned; ++dof) {
    auto [cell, i] = homes[dof];
    Point point = fine.shape.nodes.points[i];
    if (coarsening != nullptr)
      cell = coarsening->to_parent(cell, point);
    for (const auto &[j, weight] : coarsening != nullptr ? in_parent.at(point) : same_cell[i]) {
      rows->pattern.columns.push_back(coarse.of_cell(cell)[j]);
      rows->weights.push_back(static_cast<T>(weight));
    }
    rows->pattern.starts[dof + 1] = count(rows->weights);
  }
  return rows;
}

template <typename T>
Transfer<T>::Transfer(const Mesh &fine_mesh, Space fine, Space coarse, const Coarsening *coarsening)
    : fine_(std::move(fine)), coarse_(std::move(coarse)) {
  for (int b = 0; b < count(fine_.blocks()); ++b) {
    const DofMap &from = *coarse_.blocks()[b].dofs, &to = *fine_.blocks()[b].dofs;
    const bool like_the_last = b > 0 && &from == coarse_.blocks()[b - 1].dofs.get() &&
                               &to == fine_.blocks()[b - 1].dofs.get();
    by_block_.push_back(like_the_last ? by_block_.back()
                                      : interpolation(fine_mesh, to, from, coarsening));
  }
}

template <typename T>
void Transfer<T>::add_prolonged(T *fine, T *coarse) const {
  coarse_.spread(coarse);
  for (int b = 0; b < count(by_block_); ++b) {
    const auto &[pattern, weights] = *by_block_[b];
    const T *from = coarse + coarse_.blocks()[b].offset;
    T *to = fine + fine_.blocks()[b].offset;
    for (int row = 0, k = 0; row < pattern.n_rows(); ++row) {
      T sum = to[row];
      for (; k < pattern.starts[row + 1]; ++k)
        sum += weights[k] * from[pattern.columns[k]];
      to[row] = sum;
    }
  }
  coarse_.clear_tails(coarse);
}

template <typename T>
void Transfer<T>::restrict_residual(T *coarse, const T *b, const T *product) const {
  std::fill_n(coarse, coarse_.size(), 0);
  for (int block = 0; block < count(by_block_); ++block) {
    const auto &[pattern, weights] = *by_block_[block];
    const int offset = fine_.blocks()[block].offset;
    T *to = coarse + coarse_.blocks()[block].offset;
    for (int row = 0, k = 0; row < pattern.n_rows(); ++row) {
      const T residual = b[offset + row] - product[offset + row];
      for (; k < pattern.starts[row + 1]; ++k)
        to[pattern.columns[k]] += weights[k] * residual;
    }
  }
  coarse_.collect(coarse);
}

template class Transfer<float>;
template class Transfer<double>;

} // namespace galerkit
