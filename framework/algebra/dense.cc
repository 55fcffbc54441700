#include "algebra/dense.h"

#include "base/failure.h"

#include <Epetra_LAPACK.h>

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name; Epetra wraps only real routines
extern "C" void zgeev_(const char *, const char *, const int *, std::complex<double> *, const int *,
                       std::complex<double> *, std::complex<double> *, const int *,
                       std::complex<double> *, const int *, std::complex<double> *, const int *,
                       double *, int *, std::size_t, std::size_t);

namespace galerkit {
namespace {

/// Calls a LAPACK routine twice: for the size of its workspace, and in earnest.
template <typename Routine>
int with_workspace(const Routine &routine) {
  int length = -1, info = 0;
  double wanted = 1;
  routine(&wanted, &length, &info);
  length = static_cast<int>(wanted);
  std::vector<double> work(length);
  routine(work.data(), &length, &info);
  return info;
}

void require_success(int info) {
  if (info != 0)
    throw NumericalFailure(NumericalFailure::not_converged,
                           "LAPACK's eigenvalue iteration failed with code " +
                               std::to_string(info) + ".");
}

} // namespace

bool invert(Dense &matrix) {
  const Epetra_LAPACK lapack;
  const int n = matrix.n;
  std::vector<int> pivots(n);
  std::vector<double> work(std::size_t{32} * n);
  const int length = static_cast<int>(work.size());
  int info = 0;
  lapack.GETRF(n, n, matrix.values.data(), n, pivots.data(), &info);
  if (info == 0)
    lapack.GETRI(n, matrix.values.data(), n, pivots.data(), work.data(), &length, &info);
  return info == 0;
}

std::vector<std::complex<double>> eigenvalues(Dense matrix) {
  const int n = matrix.n;
  std::vector<double> real(n), imaginary(n);
  if (n > 0)
    require_success(with_workspace([&](double *work, const int *length, int *info) {
      Epetra_LAPACK().GEEV('N', 'N', n, matrix.values.data(), n, real.data(), imaginary.data(),
                           nullptr, 1, nullptr, 1, work, *length, info);
    }));
  std::vector<std::complex<double>> values(n);
  for (int i = 0; i < n; ++i)
    values[i] = {real[i], imaginary[i]};
  return values;
}

std::vector<std::complex<double>> complex_eigenvalues(std::vector<std::complex<double>> matrix,
                                                      std::vector<std::complex<double>> &vectors) {
  const int n = static_cast<int>(std::lround(std::sqrt(matrix.size()))), length = 8 * n;
  std::vector<std::complex<double>> values(n), work(length);
  std::vector<double> real_work(length);
  vectors.resize(matrix.size());
  int info = 0;
  zgeev_("N", "V", &n, matrix.data(), &n, values.data(), nullptr, &n, vectors.data(), &n,
         work.data(), &length, real_work.data(), &info, 1, 1);
  require_success(info);
  return values;
}

std::vector<double> singular_values(Dense matrix, Dense *right) {
  const int n = matrix.n;
  std::vector<double> values(n);
  if (right != nullptr)
    *right = Dense(n);
  if (n > 0)
    require_success(with_workspace([&](double *work, const int *length, int *info) {
      Epetra_LAPACK().GESVD('N', right ? 'A' : 'N', n, n, matrix.values.data(), n, values.data(),
                            nullptr, 1, right ? right->values.data() : nullptr, n, work, length,
                            info);
    }));
  return values;
}

std::vector<double> symmetric_eigenvalues(Dense &a, Dense b) {
  const int n = a.n;
  std::vector<double> values(n);
  if (n > 0)
    require_success(with_workspace([&](double *work, const int *length, int *info) {
      Epetra_LAPACK().SYGV(1, 'V', 'U', n, a.values.data(), n, b.values.data(), n, values.data(),
                           work, *length, info);
    }));
  return values;
}

} // namespace galerkit
