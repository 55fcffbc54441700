#include "plugin/library.h"

#include "base/files.h"

#include <galerkit/error.h>

#include <dlfcn.h>
#include <elf.h>

#include <cstring>
#include <fstream>
#include <map>
#include <sstream>

namespace galerkit {
namespace {

namespace fs = std::filesystem;

std::vector<Offer> &pending_offers() {
  static std::vector<Offer> offers;
  return offers;
}

/// The stamp after its opening words, or "". Put together here so that this library has no stamp.
std::string stamp_in(const std::string &bytes) {
  const std::string opening = std::string("galerkit plugin") + ';';
  const std::size_t start = bytes.find(opening + "interface ");
  return start == std::string::npos ? "" : bytes.c_str() + start + opening.size();
}

/// Loading runs a library's code and pulls in its deal.II, so everything is checked on the file.
void check(const fs::path &library) {
  const auto refuse = [&](const std::string &reason) {
    throw InputError("The plugin " + library.string() + " " + reason);
  };
  if (!fs::is_regular_file(library))
    refuse("is missing: no such file. Build it, or correct the path.");
  if (!std::ifstream(library))
    refuse("cannot be read. Check its permissions.");
  const std::string bytes = contents_of(library);
  Elf64_Ehdr header = {};
  std::memcpy(&header, bytes.data(), std::min(sizeof header, bytes.size()));
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
    refuse("is not a galerkit plugin: it is no shared library.");
  if (bytes.size() < sizeof header ||
      header.e_shoff + std::size_t{header.e_shnum} * header.e_shentsize > bytes.size())
    refuse("is truncated. Build it again.");

  std::istringstream stamp(stamp_in(bytes));
  std::string interface, build;
  if (!std::getline(stamp, interface, ';') || !std::getline(stamp, build, ';'))
    refuse("is not a galerkit plugin: it has no GALERKIT_METHOD or GALERKIT_EQUATION.");
  if (interface != "interface " GALERKIT_INTERFACE_VERSION)
    refuse("was built for another interface version (" + interface +
           ", not " GALERKIT_INTERFACE_VERSION "). Build it again with this galerkit.");
  if (build != "deal.II " GALERKIT_DEAL_II_BUILD)
    refuse("was built for another deal.II build (" + build +
           ", not " GALERKIT_DEAL_II_BUILD "). Build it again with this galerkit.");
}

} // namespace

bool offer_plugin(const char * /*stamp*/, const char *name, const char *description,
                  Factory factory) noexcept {
  pending_offers().push_back({name, description, factory});
  return true;
}

bool looks_like_plugin(const fs::path &library) {
  return !stamp_in(contents_of(library)).empty();
}

const std::vector<Offer> &open_plugin(const fs::path &library) {
  // A library's initialisers run once, however often and under whichever name it is opened.
  static std::map<void *, std::vector<Offer>> opened;
  check(library);
  pending_offers().clear();
  void *handle = dlopen(fs::absolute(library).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr)
    throw InputError("The plugin " + library.string() + " cannot be loaded: " + dlerror() +
                     ". Build it again with this galerkit.");
  return opened.emplace(handle, pending_offers()).first->second;
}

} // namespace galerkit
