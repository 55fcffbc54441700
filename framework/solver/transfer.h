#pragma once

#include "algebra/matrix.h"

namespace galerkit {

/// Interpolation from a coarser space of the same components, and its transpose.
template <typename T>
class Transfer {
public:
  /// Without `coarsening`, both spaces are on one mesh.
  Transfer(const Mesh &fine_mesh, Space fine, Space coarse, const Coarsening *coarsening);

  void add_prolonged(T *fine, T *coarse) const;
  /// coarse = transpose * (b - product)
  void restrict_residual(T *coarse, const T *b, const T *product) const;

private:
  struct Rows {
    Pattern pattern;
    Array<T> weights;
  };
  static std::shared_ptr<const Rows> interpolation(const Mesh &fine_mesh, const DofMap &fine,
                                                   const DofMap &coarse,
                                                   const Coarsening *coarsening);

  Space fine_, coarse_;
  std::vector<std::shared_ptr<const Rows>> by_block_;
};

} // namespace galerkit
