#pragma once

#include "study/study.h"

namespace galerkit {

/// Collective. Tests the method `request.subject`, prints a verdict for each property, and returns
/// the exit status.
int verify_method(const Request &request);

} // namespace galerkit
