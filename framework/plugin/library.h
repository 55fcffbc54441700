#pragma once

#include <galerkit/registration.h>

#include <filesystem>
#include <string>
#include <vector>

namespace galerkit {

struct Offer {
  std::string name, description;
  Factory factory;
};

/// Whether the file carries a plugin's stamp.
bool looks_like_plugin(const std::filesystem::path &library);

/// Checks a library, loads it for good and returns what it offers. Throws InputError otherwise.
const std::vector<Offer> &open_plugin(const std::filesystem::path &library);

} // namespace galerkit
