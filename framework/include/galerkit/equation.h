#pragma once

#include <galerkit/form.h>
#include <galerkit/parameter.h>
#include <galerkit/problem.h>
#include <galerkit/registration.h>

#include <map>
#include <memory>
#include <string>

namespace galerkit {

/// A function of x, y, z and t in the section Problem.
class FunctionKey : public Key {
public:
  FunctionKey(Configurable *owner, const std::string &name, const std::string &default_value,
              const std::string &description)
      : Key(owner, {name, Declaration::function, default_value, description}) {}
};

/// What must add up to zero when an unknown is fixed only up to a constant.
struct Balance {
  std::string unknown;
  Expr in_cells;
  std::vector<Expr> on_boundaries; ///< one for each condition
  std::string quantity;            ///< as in "... is 0.1, but must be 0"
  std::string remedy;
};

/// The user's data, as an equation reads it. Every function read is checked to be finite.
class Inputs {
public:
  virtual ~Inputs() = default;
  virtual int dimension() const = 0;
  virtual bool is_time_dependent() const = 0;
  virtual Expr normal() const = 0;

  virtual bool has(const FunctionKey &key) const = 0;
  /// A scalar (rank 0) or a vector (rank 1). An empty value and a single 0 are zero.
  virtual Expr function(const FunctionKey &key, int rank) = 0;
  virtual Expr scalar_or_matrix(const FunctionKey &key) = 0;
  /// The key's function if it has one, else `derived`, as Method/Source treatment wants it.
  virtual Expr source(const FunctionKey &key, int rank, const Expr &derived) = 0;
  /// The conditions for an unknown. Missing values come from its exact solution and `exact_flux`.
  virtual std::vector<Boundary> boundaries(const Unknown &unknown, const Expr &exact_flux) = 0;

  /// Refuses the input if `condition` is 0 at some point, with the key, the point and `complaint`.
  virtual void require(const FunctionKey &key, const Expr &condition,
                       const std::string &complaint) = 0;
  virtual void require(const Balance &balance) = 0;
  [[noreturn]] virtual void refuse(const std::string &path, const std::string &reason) const = 0;
};

/// A partial differential equation: its keys, and its strong form.
class Equation : public Configurable {
public:
  virtual std::unique_ptr<Problem> pose(Inputs &inputs) const = 0;
  virtual std::string default_method() const = 0;
  /// Whether a file that names no equation means this one.
  virtual bool is_default() const { return false; }

  /// Keys of the section Problem for `verify`, on the unit box. The exact solution is a polynomial
  /// of total degree `degree`, or smooth if that is negative. With `self_adjoint` the strong
  /// operator is symmetric. No keys means that the equation has no such case.
  virtual std::map<std::string, std::string> sample(int /*dimension*/, int /*degree*/,
                                                    bool /*self_adjoint*/) const {
    return {};
  }
};

} // namespace galerkit

/// Makes a class available as Problem/Equation = `name`, with its keys under Problem.
#define GALERKIT_EQUATION(Class, name, description) GALERKIT_PLUGIN(Class, name, description)
