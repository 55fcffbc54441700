#include "solver/smoother.h"

#include "algebra/dense.h"
#include "algebra/sweeps.h"

namespace galerkit {

template <typename T>
double largest_eigenvalue(const Space &space, const LinearMap<T> &matrix,
                          const LinearMap<T> &preconditioner, int steps) {
  Array<T> r = random_vector<T>(space, 2), p(r.size()), q(r.size());
  preconditioner(p.data(), r.data());
  std::vector<double> diagonal, beside;
  double rho = dot(r, p), carried = 0;
  for (const double start = rho; count(diagonal) < steps && rho > 1e-10 * start;) {
    matrix(q.data(), p.data());
    const double alpha = rho / dot(p, q);
    if (!(alpha > 0) || !std::isfinite(alpha))
      break;
    diagonal.push_back(1 / alpha + carried);
    combine(r, -alpha, q);
    preconditioner(q.data(), r.data());
    const double previous = std::exchange(rho, dot(r, q)), beta = rho / previous;
    beside.push_back(std::sqrt(beta) / alpha);
    carried = beta / alpha;
    combine(p, 1, q, beta);
  }
  Dense lanczos(count(diagonal)), unit(lanczos.n);
  for (int i = 0; i < lanczos.n; ++i) {
    unit(i, i) = 1;
    lanczos(i, i) = diagonal[i];
    if (i > 0)
      lanczos(i - 1, i) = beside[i - 1];
  }
  return lanczos.n > 0 ? symmetric_eigenvalues(lanczos, unit).back() : 1;
}

template double largest_eigenvalue(const Space &, const LinearMap<double> &,
                                   const LinearMap<double> &, int);

template <typename T>
Smoother<T>::Smoother(const Operator<T> &op, const Plan &plan)
    : op_(op), plan_(plan), update_(op.space().size(), 0) {
  if (plan.ilu) {
    ilu_ = incomplete_lu(op.matrix());
    solved_.resize(update_.size());
  } else {
    inverse_diagonal_ = reciprocals<T>(op.space(), op.diagonal());
  }
  constexpr int lanczos_steps = 8;
  constexpr double margin = 1.12;
  if (plan.range > 0)
    largest_ = margin * largest_eigenvalue(op.space(), op.map(),
                                           plan.ilu ? ilu_ : diagonal_map(inverse_diagonal_),
                                           lanczos_steps);
}

template <typename T>
void Smoother<T>::step(T *x, T *b, T *product, bool from_zero, T keep, T factor) const {
  const int n = count(update_);
  T *update = update_.data();
  const auto advance = [&](const auto &correction) {
    if (from_zero)
      for (int i = 0; i < n; ++i)
        x[i] = update[i] = factor * correction(i);
    else if (keep == 0)
      for (int i = 0; i < n; ++i)
        x[i] += update[i] = factor * correction(i);
    else
      for (int i = 0; i < n; ++i)
        x[i] += update[i] = keep * update[i] + factor * correction(i);
  };
  if (!from_zero)
    op_.apply(product, x);
  if (!plan_.ilu) {
    const T *inverse = inverse_diagonal_.data();
    return from_zero ? advance([&](int i) { return inverse[i] * b[i]; })
                     : advance([&](int i) { return inverse[i] * (b[i] - product[i]); });
  }
  for (int i = 0; i < n && !from_zero; ++i)
    product[i] = b[i] - product[i];
  ilu_(solved_.data(), from_zero ? b : product);
  advance([solved = solved_.data()](int i) { return solved[i]; });
}

template <typename T>
void Smoother<T>::smooth(T *x, T *b, T *product, bool from_zero) const {
  if (plan_.range == 0) {
    for (int k = 0; k < plan_.steps; ++k)
      step(x, b, product, from_zero && k == 0, 0, static_cast<T>(plan_.damping));
    return;
  }
  const double centre = largest_ * (1 + 1 / plan_.range) / 2, radius = largest_ - centre;
  step(x, b, product, from_zero, 0, static_cast<T>(1 / centre));
  double rho = radius / centre;
  for (int k = 1; k < plan_.steps; ++k) {
    const double previous = std::exchange(rho, 1 / (2 * centre / radius - rho));
    step(x, b, product, false, static_cast<T>(rho * previous), static_cast<T>(2 * rho / radius));
  }
}

template class Smoother<float>;
template class Smoother<double>;

} // namespace galerkit
