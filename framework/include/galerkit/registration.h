#pragma once

#include <galerkit/config.h>
#include <galerkit/parameter.h>

#include <memory>

namespace galerkit {

using Factory = std::unique_ptr<Configurable> (*)();

/// Called while a plugin's library loads. The loader has checked `stamp` in the file by then.
bool offer_plugin(const char *stamp, const char *name, const char *description,
                  Factory factory) noexcept;

} // namespace galerkit

#define GALERKIT_PLUGIN(Class, name, description)                                                  \
  [[maybe_unused]] static const bool galerkit_offers_##Class = ::galerkit::offer_plugin(           \
      GALERKIT_PLUGIN_STAMP, name, description,                                                    \
      []() -> std::unique_ptr<::galerkit::Configurable> { return std::make_unique<Class>(); })
