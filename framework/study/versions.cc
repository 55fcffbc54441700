#include "study/versions.h"

#include "base/simd.h"
#include "base/text.h"

#include <galerkit/config.h>

#include <Trilinos_version.h>
#include <boost/version.hpp>

namespace galerkit {

std::map<std::string, std::string> library_versions() {
  return {{"deal.II", GALERKIT_DEAL_II_BUILD},
          {"Trilinos", TRILINOS_VERSION_STRING},
          {"Boost", concat(BOOST_VERSION / 100000, ".", BOOST_VERSION / 100 % 1000)},
          {"compiler", concat(__VERSION__, ", ", 8 * simd_bytes, "-bit vectors")}};
}

} // namespace galerkit
