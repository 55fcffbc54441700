#include "solver/krylov.h"

namespace galerkit {
namespace {

bool is_usable(double pivot) {
  return std::isfinite(pivot) && pivot != 0;
}

void apply(const LinearMap<double> &map, Vector &result, Vector &argument) {
  result.resize(argument.size());
  map(result.data(), argument.data());
}

/// x += alpha p, r -= alpha q, and the new norm of r, in one pass over memory.
double advance(Vector &x, Vector &r, double alpha, const Vector &p, const Vector &q) {
  constexpr int run = 1024;
  double square = 0;
  for (int first = 0, n = count(x); first < n; first += run) {
    const int end = std::min(first + run, n);
    for (int i = first; i < end; ++i) {
      x[i] += alpha * p[i];
      r[i] -= alpha * q[i];
    }
    square += local_dot(&r[first], &r[first], end - first);
  }
  return std::sqrt(parallel::sum(square));
}

void stationary(const Iteration &it, Vector &x, Vector &r) {
  Vector z, q;
  do {
    apply(it.preconditioner, z, r);
    apply(it.matrix, q, z);
  } while (!it.done(advance(x, r, 1, z, q)));
}

void conjugate_gradients(const Iteration &it, Vector &x, Vector &r) {
  Vector p, q;
  apply(it.preconditioner, p, r);
  for (double rho = dot(r, p); is_usable(rho);) {
    apply(it.matrix, q, p);
    const double curvature = dot(p, q);
    if (!is_usable(curvature) || it.done(advance(x, r, rho / curvature, p, q)))
      return;
    apply(it.preconditioner, q, r);
    const double previous = std::exchange(rho, dot(r, q));
    combine(p, 1, q, rho / previous);
  }
}

void conjugate_residuals(const Iteration &it, Vector &x, Vector &r) {
  Vector z, az, preconditioned;
  apply(it.preconditioner, z, r);
  apply(it.matrix, az, z);
  Vector p = z, ap = az;
  const double start = norm(r);
  for (double rho = dot(z, az); is_usable(rho);) {
    apply(it.preconditioner, preconditioned, ap);
    const double alpha = rho / dot(ap, preconditioned);
    const double residual = advance(x, r, alpha, p, ap);
    if (it.done(residual))
      return;
    // The recurrence for z drifts by the preconditioner's rounding, which matters only far down.
    if (residual < 1e-4 * start)
      apply(it.preconditioner, z, r);
    else
      combine(z, -alpha, preconditioned);
    apply(it.matrix, az, z);
    const double previous = std::exchange(rho, dot(z, az));
    combine(p, 1, z, rho / previous);
    combine(ap, 1, az, rho / previous);
  }
}

void minimal_residuals(const Iteration &it, Vector &x, Vector &r) {
  const Vector zero(r.size(), 0);
  // Lanczos vectors v with z = P v; search directions w with their images aw, for the residual.
  Vector v = r, v_old = zero, z, z_next, az, w = zero, w_old = zero, aw = zero, aw_old = zero;
  apply(it.preconditioner, z, v);
  double beta = std::sqrt(dot(v, z)), eta = beta;
  double c = 1, c_old = 1, s = 0, s_old = 0;
  while (is_usable(beta)) {
    scale(v, 1 / beta);
    scale(z, 1 / beta);
    apply(it.matrix, az, z);
    const double alpha = dot(az, z);
    combine(v_old, 1, az, -beta);
    combine(v_old, -alpha, v);
    std::swap(v, v_old);
    apply(it.preconditioner, z_next, v);
    const double beta_next = std::sqrt(std::max(dot(v, z_next), 0.0));

    const double rotated = c * alpha - c_old * s * beta, diagonal = std::hypot(rotated, beta_next);
    const double above = s * alpha + c_old * c * beta, two_above = s_old * beta;
    if (!is_usable(diagonal))
      return;
    const auto next_direction = [&](Vector &current, Vector &old, const Vector &source) {
      combine(old, 1 / diagonal, source, -two_above / diagonal);
      combine(old, -above / diagonal, current);
      std::swap(current, old);
    };
    next_direction(w, w_old, z);
    next_direction(aw, aw_old, az);
    c_old = std::exchange(c, rotated / diagonal);
    s_old = std::exchange(s, beta_next / diagonal);
    if (it.done(advance(x, r, c * eta, w, aw)))
      return;
    eta *= -s;
    beta = beta_next;
    std::swap(z, z_next);
  }
}

/// Flexible GMRES in its adaptive "simpler" form (Jiranek and Rozloznik, 2010): it has the residual
/// at hand, and stays accurate with one pass of Gram-Schmidt.
void generalised_minimal_residuals(const Iteration &it, Vector &x, Vector &r) {
  const int restart = parallel::max(count(r)) > 100'000 ? 50 : 200;
  std::vector<Vector> directions, images;
  std::vector<std::vector<double>> triangle;
  std::vector<double> steps;
  double residual = norm(r);
  for (bool progress = true; count(images) < restart;) {
    Vector z, w;
    apply(it.preconditioner, z, progress ? r : images.back());
    apply(it.matrix, w, z);
    std::vector<double> column = dots(images, w);
    subtract(w, column, images);
    column.push_back(norm(w));
    if (!is_usable(column.back()))
      break;
    scale(w, 1 / column.back());
    steps.push_back(dot(w, r));
    combine(r, -steps.back(), w);
    triangle.push_back(column);
    directions.push_back(std::move(z));
    images.push_back(std::move(w));
    const double previous = std::exchange(residual, norm(r));
    progress = residual < 0.9 * previous;
    if (it.done(residual))
      break;
  }
  for (int j = count(steps) - 1; j >= 0; --j) {
    const double factor = steps[j] / triangle[j][j];
    for (int i = 0; i < j; ++i)
      steps[i] -= factor * triangle[j][i];
    combine(x, factor, directions[j]);
  }
}

void biconjugate_gradients_stabilised(const Iteration &it, Vector &x, Vector &r) {
  const Vector shadow = r;
  Vector p = r, z, v, t;
  for (double rho = dot(shadow, r); is_usable(rho);) {
    apply(it.preconditioner, z, p);
    apply(it.matrix, v, z);
    const double alpha = rho / dot(shadow, v);
    if (!is_usable(alpha))
      return;
    advance(x, r, alpha, z, v);
    apply(it.preconditioner, z, r);
    apply(it.matrix, t, z);
    const double square = dot(t, t), omega = square > 0 ? dot(t, r) / square : 0;
    if (it.done(advance(x, r, omega, z, t)) || !is_usable(omega))
      return;
    const double previous = std::exchange(rho, dot(shadow, r));
    combine(p, -omega, v);
    combine(p, 1, r, rho / previous * alpha / omega);
  }
}

void transpose_free_qmr(const Iteration &it, Vector &x, Vector &r) {
  const Vector shadow = r;
  Vector w = r, y = r, z, az, d(r.size(), 0), ad = d;
  const auto precondition_and_multiply = [&] {
    apply(it.preconditioner, z, y);
    apply(it.matrix, az, z);
  };
  precondition_and_multiply();
  Vector v = az;
  double tau = norm(r), carried = 0, residual = tau;
  for (double rho = dot(shadow, r); is_usable(rho);) {
    const double alpha = rho / dot(shadow, v);
    if (!is_usable(alpha))
      return;
    for (int half = 0; half < 2 && tau > 0; ++half) {
      if (half == 1) {
        combine(y, -alpha, v);
        precondition_and_multiply();
      }
      combine(w, -alpha, az);
      combine(d, 1, z, carried / alpha);
      combine(ad, 1, az, carried / alpha);
      const double theta = norm(w) / tau, cosine_squared = 1 / (1 + theta * theta);
      tau *= theta * std::sqrt(cosine_squared);
      carried = theta * theta * cosine_squared * alpha;
      residual = advance(x, r, cosine_squared * alpha, d, ad);
    }
    // The bound tau far below the residual means that rounding has parted them.
    if (it.done(residual) || tau < 1e-3 * residual)
      return;
    const double previous = std::exchange(rho, dot(shadow, w)), beta = rho / previous;
    combine(y, 1, w, beta);
    combine(v, beta, az, beta * beta);
    precondition_and_multiply();
    combine(v, 1, az);
  }
}

} // namespace

KrylovMethod krylov_method(const std::string &name) {
  static const std::map<std::string, KrylovMethod> methods = {
      {"cg", conjugate_gradients},   {"minres", minimal_residuals},
      {"cr", conjugate_residuals},   {"gmres", generalised_minimal_residuals},
      {"tfqmr", transpose_free_qmr}, {"bicgstab", biconjugate_gradients_stabilised},
      {"gauss-seidel", stationary}};
  return methods.at(name);
}

} // namespace galerkit
