#pragma once

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace galerkit {

/// All bytes of a file, or none if it cannot be read.
inline std::string contents_of(const std::filesystem::path &path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

} // namespace galerkit
