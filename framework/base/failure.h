#pragma once

#include <stdexcept>
#include <string>

namespace galerkit {

/// The numerics of one run failed, on all ranks alike. The study records it and goes on.
class NumericalFailure : public std::runtime_error {
public:
  enum Kind { singular, not_converged, unstable };
  NumericalFailure(Kind kind, const std::string &message)
      : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }
  std::string status() const {
    return kind_ == singular ? "singular" : kind_ == unstable ? "unstable" : "not-converged";
  }

private:
  Kind kind_;
};

/// Some data is infinite or not a number, on all ranks alike. The study finds the key at fault.
struct NotFinite : std::runtime_error {
  explicit NotFinite(double time) : std::runtime_error("a value is not finite"), time(time) {}
  double time;
};

/// A signal ended the run, on all ranks alike, and what is needed to resume it is on disk.
class Interrupted : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace galerkit
