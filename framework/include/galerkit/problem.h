#pragma once

#include <galerkit/expr.h>

#include <optional>
#include <string>
#include <vector>

namespace galerkit {

class Form;

/// One condition, on all the boundaries that its section of the parameter file covers.
struct Boundary {
  enum Type { dirichlet, neumann, robin };
  int index = 0; ///< where Dirichlet parts meet, the higher index wins
  Type type = dirichlet;
  Expr value;       ///< g
  Expr coefficient; ///< a in flux + a u = g; 0 unless the type is robin

  bool is_dirichlet() const { return type == dirichlet; }
};

struct Unknown {
  std::string name;
  int rank = 0; ///< 0 for a scalar, 1 for a vector
  std::optional<Expr> exact = {};
  Expr initial = {};
};

/// An equation with the user's data. Equations derive from it to add their coefficients.
class Problem {
public:
  virtual ~Problem() = default;
  /// Adds what every method for this equation reports, after the method has defined its form.
  virtual void add_results(Form & /*form*/) const {}

  std::vector<Unknown> unknowns;
  std::vector<Boundary> boundaries;
};

} // namespace galerkit
