#pragma once

#include <galerkit/form.h>

namespace galerkit {

/// A jump penalty, in units of diffusion / face_size(), that makes the symmetric interior penalty
/// form coercive on every cell shape. It is the constant of the trace inequality for gradients of
/// degree k times the number of faces that share a cell's gradient, with a margin for distortion.
inline double coercive_penalty(const Form &form, bool on_boundary) {
  const double k = form.degree(), d = form.dimension();
  const double interior = form.has_simplices() ? k * (k + d - 1) / d * (d + 1) : (k + 1) * (k + 1);
  return on_boundary ? 2 * interior : interior;
}

} // namespace galerkit
