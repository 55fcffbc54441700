#pragma once

#include "integration/local_form.h"

namespace galerkit {

/// A bilinear form applied cell by cell and face by face, with one item in each vector lane.
template <typename T>
class MatrixFree {
public:
  MatrixFree(const std::vector<LocalForm> &forms, double time);
  MatrixFree(const MatrixFree &) = delete;
  MatrixFree &operator=(const MatrixFree &) = delete;
  ~MatrixFree();

  /// Adds to the tails as well, and reads them: spreading and collecting are the caller's job.
  void add_product(T *result, const T *argument) const;
  /// Whether all coefficients on this rank are finite.
  bool is_finite() const;

private:
  class Part;
  std::vector<std::unique_ptr<Part>> parts_;
};

/// The diagonal of a square form. It is collected, and exact except next to dependent unknowns.
Vector diagonal_of(const std::vector<LocalForm> &forms, const Space &space, double time);

} // namespace galerkit
