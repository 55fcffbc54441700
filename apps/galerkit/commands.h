#pragma once

#include "study/study.h"

namespace galerkit {

struct Invocation {
  std::vector<std::string> operands;
  Request request;
  std::string format;
};

struct Command {
  std::string name;
  std::string operand; ///< its placeholder, or "" if it takes none
  std::vector<std::string> options;
  int (*carry_out)(const Invocation &call);
  bool needs_mpi = false;
  bool takes_several = false;
};

/// The first is `run`.
const std::vector<Command> &commands();

/// Writes a plugin project into the folder `name`.
int write_plugin_project(const std::string &name);

} // namespace galerkit
