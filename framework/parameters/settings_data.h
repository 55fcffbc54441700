#pragma once

#include "expression/scope.h"
#include "parameters/key_table.h"
#include "parameters/settings.h"

#include <map>
#include <memory>

namespace galerkit {

/// One run, as its differences from what all runs share.
struct Settings::Data {
  std::shared_ptr<const KeyTable> table;
  /// The values that are not just as the table has them written.
  std::map<std::string, std::string> values;
  std::vector<std::pair<std::string, std::string>> swept;
  std::shared_ptr<const Constants> constants;

  /// Empty where the default applies.
  const std::string &given(const std::string &path) const;
  /// Evaluates the key `Constants`.
  void define_constants();
};

/// Throws InputError unless the key's value fits its declared kind and range.
void check_value(const Settings &settings, const std::string &path, const Declaration &declaration);

} // namespace galerkit
