#pragma once

#include "parameters/key_table.h"
#include "parameters/swept_value.h"

#include <string>
#include <vector>

namespace galerkit {

struct WrittenValue {
  std::string path;
  SweptValue value;
};

/// A file with every key of the table, which gives the same runs from any directory. `written` has
/// the keys that are set, in the order of the sweep.
std::string resolved_file(const KeyTable &table, const std::vector<WrittenValue> &written);

} // namespace galerkit
