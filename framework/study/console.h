#pragma once

#include "study/run.h"

namespace galerkit {

/// All that a study prints, from the first rank only.
class Console {
public:
  static void say(const std::string &text);
  /// Each distinct warning is printed once.
  void warn(const std::string &message);
  /// The problem and its boundaries, unless they are as in the run before.
  void introduce(const Plan &plan);
  void conclude_run(const Json &record, int number, int entry, int n_entries);

private:
  std::set<std::string> warned_;
  std::string boundaries_;
};

} // namespace galerkit
