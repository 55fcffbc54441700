// The operator's throughput on one core, beside that core's memory bandwidth. Prints CSV.
#include "../unit/posed.h"

#include "base/resources.h"
#include "base/runtime.h"
#include "base/text.h"

#include <iostream>

namespace {

using namespace galerkit;

template <typename Job>
double best_seconds(const Job &job) {
  double best = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 12; ++round) {
    const Stopwatch watch;
    job();
    best = std::min(best, watch.seconds());
  }
  return best;
}

/// In y += A x, at least x and y are read and y is written.
template <typename T>
void print(const std::string &name, std::size_t n, double seconds) {
  const double per_second = static_cast<double>(n) / seconds;
  std::cout << concat(name, ",", sizeof(T) == 4 ? "single" : "double", ",", n, ",",
                      per_second / 1e6, ",", 3 * sizeof(T) * per_second / 1e9, "\n");
}

template <typename T>
void time_operator(const std::string &name, const Operator<T> &op) {
  Array<T> x = random_vector<T>(op.space(), 1), y(x.size(), 0);
  print<T>(name, x.size(), best_seconds([&] { op.add(y.data(), x.data()); }));
}

int measure() {
  std::cout << "operator,precision,unknowns,million unknowns per second,GB per second of vectors\n";
  for (const std::size_t n : {1U << 22U, 1U << 26U}) {
    Vector x(n, 1), y(n, 0);
    print<double>("y += a x", n, best_seconds([&] { combine(y, 2, x); }));
  }
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"Q2 2D", {"Mesh/Cells=1024", "Method/Degree=2"}},
      {"Q2 3D", {"Dimension=3", "Mesh/Cells=80", "Method/Degree=2"}},
      {"Q2 3D variable diffusion",
       {"Dimension=3", "Mesh/Cells=80", "Method/Degree=2", "Problem/Diffusion=1 + x*y"}},
      {"Q4 3D", {"Dimension=3", "Mesh/Cells=40", "Method/Degree=4"}},
      {"interior penalty Q2 2D",
       {"Mesh/Cells=672", "Method/Degree=2", "Method/Name=interior-penalty"}},
      {"SUPG Q1 2D variable wind",
       {"Mesh/Cells=2048", "Method/Name=supg", "Problem/Velocity=y; -x"}}};
  for (const auto &[name, options] : cases) {
    const Operator<double> op = Posed(options).stiffness(false);
    time_operator(name, op);
    time_operator(name, Operator<float>(op, false));
  }
  return success;
}

} // namespace

int main() {
  return galerkit::run_with_mpi(measure);
}
