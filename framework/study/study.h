#pragma once

#include "parameters/parameter_file.h"

namespace galerkit {

/// What the command line asks for.
struct Request {
  std::string subject; ///< a parameter file, or for `verify` a method
  std::vector<std::string> overrides, plugins;
  std::string output;
  bool resume = false;
};

/// Collective. Solves every run of a parameter file, and returns the exit status.
int run_study(const Request &request);
/// Collective. Checks every run as far as is possible without solving.
int check_study(const Request &request);

} // namespace galerkit
