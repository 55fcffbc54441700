#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace galerkit {

/// One value of every run in a summary.
struct TableColumn {
  /// In the order in which the columns stand.
  enum class Kind {
    run,
    parameter,
    status,
    cycle,
    size,
    spacing,
    error,
    rate,
    result,
    iterations,
    seconds
  };
  using Value = std::variant<std::monostate, std::int64_t, double, std::string>;

  Kind kind;
  std::string name;    ///< for scripts
  std::string heading; ///< for people
  std::vector<Value> values;
};

/// The columns for which some run has a value. Each error is followed by its rate, even if empty.
std::vector<TableColumn> table_columns(const nlohmann::ordered_json &summary);

} // namespace galerkit
