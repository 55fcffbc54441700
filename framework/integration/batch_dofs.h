#pragma once

#include "base/simd.h"
#include "integration/local_form.h"

#include <cstring>

namespace galerkit {

/// Moves the unknowns of a batch of items between a vector and lanes. Where the lanes' unknowns
/// follow each other in the vector, that is one load or store.
template <typename T>
class BatchDofs {
public:
  BatchDofs(const Region &region, const DofMap &dofs, int side);

  void read(int batch, const T *vector, Simd<T> *values) const {
    const int *start = &starts_[std::size_t{1} * batch * n_];
    for (int i = 0; i < n_; ++i) {
      if (start[i] >= 0) {
        std::memcpy(&values[i], vector + start[i], sizeof(Simd<T>));
      } else {
        const int *index = scattered(start[i]);
        Simd<T> gathered;
        for (int lane = 0; lane < width; ++lane)
          gathered[lane] = vector[index[lane]];
        values[i] = gathered;
      }
    }
  }

  void add(int batch, const Simd<T> *values, T *vector) const {
    const int *start = &starts_[std::size_t{1} * batch * n_];
    const int valid = std::min(width, n_items_ - batch * width);
    for (int i = 0; i < n_; ++i) {
      if (start[i] >= 0) {
        Simd<T> sum;
        std::memcpy(&sum, vector + start[i], sizeof sum);
        sum += values[i];
        std::memcpy(vector + start[i], &sum, sizeof sum);
      } else {
        const int *index = scattered(start[i]);
        for (int lane = 0; lane < valid; ++lane)
          vector[index[lane]] += values[i][lane];
      }
    }
  }

private:
  static constexpr int width = lanes_of<T>;
  const int *scattered(int start) const { return &scattered_[std::size_t{width} * ~start]; }

  int n_, n_items_;
  Array<int> starts_; ///< the first index, or the complement of a row of `scattered_`
  Array<int> scattered_;
};

template <typename T>
BatchDofs<T>::BatchDofs(const Region &region, const DofMap &dofs, int side)
    : n_(dofs.shape.n_dofs), n_items_(region.size()) {
  starts_.reserve(std::size_t{1} * (n_items_ + width - 1) / width * n_);
  std::array<const int *, width> of_lane;
  for (int first = 0; first < n_items_; first += width) {
    for (int lane = 0; lane < width; ++lane)
      of_lane[lane] = dofs.of_cell(region.cell(side, std::min(first + lane, n_items_ - 1)));
    for (int i = 0; i < n_; ++i) {
      int gaps = 0;
      for (int lane = 1; lane < width; ++lane)
        gaps |= of_lane[lane][i] - of_lane[0][i] - lane;
      starts_.push_back(gaps == 0 ? of_lane[0][i] : ~static_cast<int>(scattered_.size() / width));
      for (int lane = 0; gaps != 0 && lane < width; ++lane)
        scattered_.push_back(of_lane[lane][i]);
    }
  }
}

} // namespace galerkit
