#pragma once

#include <map>
#include <string>

namespace galerkit {

/// The versions of the libraries that this build uses, by name.
std::map<std::string, std::string> library_versions();

} // namespace galerkit
