#include "time/extrapolation.h"

namespace galerkit {
namespace {

constexpr int most_kept = 16, kept_on_restart = 4;

} // namespace

Vector Extrapolation::guess(const Vector &b) const {
  Vector x(b.size(), 0);
  subtract(x, dots(images_, b), solutions_);
  scale(x, -1);
  return x;
}

void Extrapolation::extend(const Operator<double> &op, Vector x) {
  Vector image = product(op.map(), x);
  const double whole = norm(image);
  for (int pass = 0; pass < 2; ++pass) {
    // Taken afresh from the remainder, so that the two stay a pair despite cancellation.
    if (pass > 0)
      image = product(op.map(), x);
    const std::vector<double> factors = dots(images_, image);
    subtract(x, factors, solutions_);
    subtract(image, factors, images_);
  }
  const double rest = norm(image);
  if (!(rest > 1e-13 * whole))
    return;
  scale(x, 1 / rest);
  scale(image, 1 / rest);
  solutions_.push_back(std::move(x));
  images_.push_back(std::move(image));
}

void Extrapolation::remember(const Operator<double> &op, const Vector &x) {
  if (count(latest_) == kept_on_restart)
    latest_.erase(latest_.begin());
  latest_.push_back(x);
  if (count(images_) == most_kept)
    change_operator(op);
  else
    extend(op, x);
}

void Extrapolation::change_operator(const Operator<double> &op) {
  solutions_.clear();
  images_.clear();
  for (auto x = latest_.rbegin(); x != latest_.rend(); ++x)
    extend(op, *x);
}

} // namespace galerkit
