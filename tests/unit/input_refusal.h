#pragma once

#include <galerkit/error.h>

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>

namespace galerkit {

/// Whether `action` throws an InputError whose message has each of the phrases.
template <typename Action>
testing::AssertionResult is_refused(const Action &action,
                                    std::initializer_list<std::string> phrases) {
  try {
    action();
  } catch (const InputError &error) {
    const std::string message = error.what();
    for (const auto &phrase : phrases)
      if (message.find(phrase) == std::string::npos)
        return testing::AssertionFailure() << '"' << phrase << "\" is not in:\n" << message;
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "the input was accepted";
}

} // namespace galerkit
