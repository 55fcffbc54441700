#pragma once

#include "expression/node.h"

namespace galerkit {

/// An expression as a sum of products (function of t alone) * (function without t), and a rest.
struct TimeSplit {
  std::vector<std::pair<const Node *, const Node *>> products;
  const Node *rest = constant(0);
};

TimeSplit split_in_time(const Node *root);

/// Replaces the largest parts of `roots` that do not depend on t by Symbol::stored leaves, and
/// returns those parts in the order of the leaves' indices.
std::vector<const Node *> hoist_steady_parts(std::vector<const Node *> &roots);

} // namespace galerkit
