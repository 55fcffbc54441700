#pragma once

#include "study/run.h"

namespace galerkit {

/// The L2 norm, integral and probes of each component over time, as CSV.
class History {
public:
  History(const Run &run, long long n_steps, std::string earlier_text);

  /// Long runs are sampled evenly, so that memory and the file stay bounded.
  bool is_due(long long step) const { return step % stride_ == 0 || step == n_steps_; }
  /// Collective.
  void add(long long step, double time, const Vector &complete);
  const std::string &text() const { return text_; }

private:
  const Run &run_;
  long long n_steps_, stride_;
  std::string text_;
  MatrixFree<double> mass_;
  Vector integrals_, product_;
};

} // namespace galerkit
