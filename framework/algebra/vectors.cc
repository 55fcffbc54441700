#include "algebra/vectors.h"

namespace galerkit {

namespace {
constexpr int cached_run = 2048;
} // namespace

std::vector<double> dots(const std::vector<Vector> &basis, const Vector &w) {
  std::vector<double> factors(basis.size(), 0);
  for (int first = 0, n = count(w); first < n; first += cached_run)
    for (int j = 0; j < count(basis); ++j)
      factors[j] += local_dot(&basis[j][first], &w[first], std::min(cached_run, n - first));
  parallel::sum(factors.data(), count(factors));
  return factors;
}

void subtract(Vector &w, const std::vector<double> &factors, const std::vector<Vector> &basis) {
  for (int first = 0, n = count(w); first < n; first += cached_run)
    for (int j = 0; j < count(factors); ++j) {
      const double factor = factors[j], *vector = basis[j].data();
      for (int i = first, end = std::min(first + cached_run, n); i < end; ++i)
        w[i] -= factor * vector[i];
    }
}

double sum_norm(const Vector &a) {
  double sum = 0;
  for (const double entry : a)
    sum += std::abs(entry);
  return parallel::sum(sum);
}

double max_norm(const Vector &a) {
  if (parallel::any(std::isnan(local_dot(a.data(), a.data(), count(a)))))
    return std::numeric_limits<double>::infinity();
  double largest = 0;
  for (const double entry : a)
    largest = std::max(largest, std::abs(entry));
  return parallel::max(largest);
}

} // namespace galerkit
