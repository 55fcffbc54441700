#pragma once

#include <stdexcept>

namespace galerkit {

/// Something that the user must change. The message says what; the program exits with 2.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A weak form that makes no mathematical sense, such as a vector added to a scalar.
class FormError : public InputError {
public:
  using InputError::InputError;
};

} // namespace galerkit
