#pragma once

#include "form/terms.h"

#include <galerkit/form.h>

#include <map>
#include <optional>

namespace galerkit {

/// A field's scalar components are numbered on from those of the fields before it.
struct FieldInfo {
  std::string name;
  Element element;
  int rank = 0;
  int first_component = 0;
  int n_components = 1;
  bool local = false;
};

struct FixedValue {
  int component;
  int condition;
  const Node *value;
};

struct HandWrittenTerm {
  int component;
  std::shared_ptr<const HandWritten> integrator;
  std::vector<Boundary> conditions;
  double weight = 1;
};

struct Reported {
  enum Kind { maximum, norm, on_boundaries, potential };
  Kind kind;
  std::string name;
  Expr quantity;
  std::function<std::string(double)> warning = {};
};

/// All that a method and its equation have said through Form.
struct WeakForm : SplitTerms {
  int dim = 2;
  int degree = 1;
  bool simplices = false;
  double domain_size = 1;

  std::vector<FieldInfo> fields;
  std::vector<FixedValue> fixed;
  std::vector<HandWrittenTerm> hand_written;
  Terms schur;
  std::map<int, const Node *> indicator; ///< by where it is integrated, as a term is
  std::vector<Reported> reported;
  std::vector<std::string> warnings;

  const FieldInfo &field(const std::string &name) const;
  bool couples_cells() const;
  /// Throws FormError for what shows only once the form is complete.
  void check() const;
};

Expr argument(Symbol::Kind kind, const FieldInfo &field, int dim);
Expr extent_along(const Expr &direction, bool simplices);

} // namespace galerkit
