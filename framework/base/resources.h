#pragma once

#include <chrono>
#include <string>

namespace galerkit {

/// What this process could still take: the least that the machine, its cgroup and its limits allow.
double available_bytes();
double peak_megabytes();
/// Collective. Throws InputError if the ranks of one machine together need more than it has.
void require_memory(double bytes_on_this_rank, const std::string &what, const std::string &remedy);

class Stopwatch {
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  /// The time since the start or the last lap.
  double lap() {
    const double now = seconds(), since = now - last_;
    last_ = now;
    return since;
  }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double last_ = 0;
};

} // namespace galerkit
