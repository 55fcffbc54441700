#pragma once

#include "integration/matrix_free.h"
#include "system/bilinear.h"
#include "system/cell_inverse.h"

namespace galerkit {

/// The block of a form for two spaces, without a matrix.
template <typename T>
class Coupling {
public:
  Coupling(const std::vector<LocalForm> &forms, Space rows, Space columns, double time)
      : rows_(std::move(rows)), columns_(std::move(columns)), kernel_(forms, time) {}
  Coupling(const Domain &domain, const Bilinear &form, const Space &rows, const Space &columns)
      : Coupling(localise(domain, form.terms, rows, columns), rows, columns, form.time) {}

  /// result += block * argument
  void add(T *result, T *argument) const {
    columns_.spread(argument);
    add_complete(result, argument);
    columns_.clear_tails(argument);
  }
  /// The same for an argument whose tail is filled already.
  void add_complete(T *result, const T *argument) const {
    kernel_.add_product(result, argument);
    rows_.collect(result);
  }
  bool is_finite() const { return kernel_.is_finite(); }

private:
  Space rows_, columns_;
  MatrixFree<T> kernel_;
};

/// A form's operator on the free unknowns, with its local fields eliminated. Collective throughout.
template <typename T>
class Operator {
public:
  /// Forms with hand-written terms are always assembled. Throws NotFinite.
  Operator(Discretisation discretisation, Bilinear form, bool assembled);
  /// The same operator in another precision.
  Operator(const Operator<double> &other, bool assembled);

  const Discretisation &discretisation() const { return on_; }
  const Space &space() const { return on_.space; }
  const Bilinear &form() const { return form_; }
  bool is_assembled() const { return assembled_; }
  bool eliminates() const { return !on_.local.blocks().empty(); }

  void apply(T *result, T *argument) const;
  LinearMap<T> map() const {
    return [this](T *result, T *argument) { apply(result, argument); };
  }
  /// Assembled when first asked for.
  const Matrix<T> &matrix() const;
  /// Without a matrix, that of local fields is only approximate.
  Vector diagonal() const;

  /// Moves a right-hand side of the local fields' equations into `result`.
  void add_condensed(Array<T> &result, const Array<T> &local_load) const;
  /// result += factor * (the columns of the fixed unknowns) * fixed
  void add_lifted(Array<T> &result, const Array<T> &fixed, double factor) const;

private:
  void prepare();
  void prepare_elimination() const;

  Discretisation on_;
  Bilinear form_;
  bool assembled_;
  Array<T> lumped_;
  std::unique_ptr<Coupling<T>> direct_;
  mutable std::unique_ptr<Matrix<T>> matrix_;
  mutable std::unique_ptr<Coupling<T>> to_local_, from_local_, rim_;
  mutable std::unique_ptr<CellInverse<T>> local_inverse_;
  mutable Array<T> local_load_, local_values_;
};

} // namespace galerkit
