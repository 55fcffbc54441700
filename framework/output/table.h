#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

namespace galerkit {

/// The summary's runs as CSV, a row each, with numbers in full precision. Text that a spreadsheet
/// would take for a formula gets a leading apostrophe.
std::string csv_table(const nlohmann::ordered_json &summary);

/// The summary's runs as aligned lines, or "" if there are none. Results that would make the lines
/// longer than 100 columns follow below.
std::string terminal_table(const nlohmann::ordered_json &summary);

} // namespace galerkit
