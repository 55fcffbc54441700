#include "integration/matrix_free.h"

#include "integration/batch_dofs.h"
#include "integration/evaluator.h"
#include "integration/local_matrices.h"

#include <cmath>

namespace galerkit {

/// One local form. If all its items share a small element matrix, that is applied as it is.
/// Otherwise the coefficients are stored at the points.
template <typename T>
class MatrixFree<T>::Part {
public:
  Part(const LocalForm &form, double time)
      : n_batches_((form.region.size() + width - 1) / width), n_points_(form.region.rule.size()) {
    constexpr int largest_dense = 27;
    const auto is_small = [](const LocalForm::Slot &s) {
      return s.dofs->shape.n_dofs <= largest_dense;
    };
    const bool dense = form.is_uniform() &&
                       std::all_of(form.tests.begin(), form.tests.end(), is_small) &&
                       std::all_of(form.trials.begin(), form.trials.end(), is_small);
    std::map<std::pair<const DofMap *, int>, std::shared_ptr<const BatchDofs<T>>> known;
    const auto add_ports = [&](const std::vector<LocalForm::Slot> &slots,
                               std::vector<Port> &ports) {
      for (const LocalForm::Slot &slot : slots) {
        auto &dofs = known[{slot.dofs, slot.side}];
        if (!dofs)
          dofs = std::make_shared<BatchDofs<T>>(form.region, *slot.dofs, slot.side);
        ports.push_back({dofs, slot.offset,
                         Evaluator<T>(slot.dofs->shape, form.points(slot),
                                      dense ? std::vector<Derivative>() : slot.derivatives)});
      }
    };
    add_ports(form.tests, tests_);
    add_ports(form.trials, trials_);
    dense ? keep_matrix(form, time) : keep_coefficients(form, time);
  }

  void add_product(T *result, const T *argument) {
    for (int batch = 0; batch < n_batches_; ++batch) {
      for (Port &port : trials_) {
        port.dofs->read(batch, argument + port.offset, port.evaluator.dofs());
        port.evaluator.evaluate();
      }
      for (const DenseBlock &block : blocks_)
        block.matrix(block.from, block.to);
      combine(coefficients_.data() + batch * stride_);
      for (Port &port : tests_) {
        port.evaluator.integrate();
        port.dofs->add(batch, port.evaluator.dofs(), result + port.offset);
      }
    }
  }

  bool finite = true;

private:
  static constexpr int width = lanes_of<T>;

  struct Port {
    std::shared_ptr<const BatchDofs<T>> dofs;
    int offset;
    Evaluator<T> evaluator;
  };
  struct DenseBlock {
    Contraction<T> matrix;
    const Simd<T> *from;
    Simd<T> *to;
  };
  struct Product {
    const Simd<T> *trial;
    Simd<T> *test;
    std::ptrdiff_t coefficient, step;
    bool opens, closes; ///< the sum for its test factor
  };

  void combine(const Simd<T> *coefficients) const {
    for (const Product &product : products_) {
      const Simd<T> *c = coefficients + product.coefficient, *in = product.trial;
      Simd<T> *out = product.test;
      const std::ptrdiff_t step = product.step;
      const T *weights = weights_.data();
      for (int q = 0, n = n_points_; q < n; ++q) {
        const Simd<T> sum = product.opens ? c[q * step] * in[q] : out[q] + c[q * step] * in[q];
        out[q] = product.closes ? weights[q] * sum : sum;
      }
    }
  }

  void keep_matrix(const LocalForm &form, double time) {
    LocalMatrices matrices(form, time);
    std::set<int> written;
    for (const LocalMatrices::Block &block : matrices.compute(0)) {
      std::vector<double> values(block.values.size());
      for (int i = 0; i < count(values); ++i) {
        values[i] = block.values[i][0];
        finite = finite && std::isfinite(values[i]);
      }
      blocks_.push_back({{values, form.tests[block.test].dofs->shape.n_dofs, 1, 1,
                          !written.insert(block.test).second},
                         trials_[block.trial].evaluator.dofs(),
                         tests_[block.test].evaluator.dofs()});
    }
  }

  void keep_coefficients(const LocalForm &form, double time) {
    Sampler sampler(form.region, form.coefficients, time);
    std::vector<std::ptrdiff_t> starts = {0};
    for (int c = 0; c < count(form.coefficients); ++c)
      starts.push_back(starts.back() + (sampler[c].step == 0 ? 1 : n_points_));
    stride_ = form.is_uniform() ? 0 : starts.back();
    const int n_kept = stride_ == 0 ? 1 : n_batches_;
    coefficients_.resize(n_kept * starts.back());
    Lanes nan_unless_finite = {};
    for (int first = 0; first < n_kept * width; first += lanes) {
      sampler.run(first);
      Simd<T> *target = &coefficients_[first / width * stride_];
      for (int c = 0; c < count(form.coefficients); ++c)
        for (int q = 0; q < starts[c + 1] - starts[c]; ++q) {
          const Lanes values = sampler[c][q];
          nan_unless_finite += 0 * values;
          for (int lane = 0; lane < lanes; ++lane)
            target[starts[c] + q][first % width + lane] = static_cast<T>(values[lane]);
        }
    }
    for (int lane = 0; lane < lanes; ++lane)
      finite = finite && nan_unless_finite[lane] == 0;

    weights_.assign(form.region.rule.weights.begin(), form.region.rule.weights.end());
    for (const auto &[test, trial, c] : form.entries) {
      Simd<T> *target = tests_[test.slot].evaluator.values(test.derivative);
      const bool opens = products_.empty() || products_.back().test != target;
      if (!opens)
        products_.back().closes = false;
      products_.push_back({trials_[trial.slot].evaluator.values(trial.derivative), target,
                           starts[c], sampler[c].step, opens, true});
    }
  }

  int n_batches_, n_points_;
  std::vector<Port> tests_, trials_;
  std::vector<DenseBlock> blocks_;
  std::vector<Product> products_;
  std::vector<T> weights_;
  Array<Simd<T>> coefficients_;
  std::ptrdiff_t stride_ = 0;
};

template <typename T>
MatrixFree<T>::MatrixFree(const std::vector<LocalForm> &forms, double time) {
  for (const LocalForm &form : forms)
    parts_.push_back(std::make_unique<Part>(form, time));
}

template <typename T>
MatrixFree<T>::~MatrixFree() = default;

template <typename T>
void MatrixFree<T>::add_product(T *result, const T *argument) const {
  for (const std::unique_ptr<Part> &part : parts_)
    part->add_product(result, argument);
}

template <typename T>
bool MatrixFree<T>::is_finite() const {
  return std::all_of(parts_.begin(), parts_.end(), [](const auto &part) { return part->finite; });
}

template class MatrixFree<float>;
template class MatrixFree<double>;

Vector diagonal_of(const std::vector<LocalForm> &forms, const Space &space, double time) {
  Vector diagonal = space.zeros();
  for (const LocalForm &form : forms) {
    LocalMatrices matrices(form, time, true);
    const int n_items = form.region.size();
    for (int first = 0; first < n_items; first += lanes)
      for (const LocalMatrices::Block &block : matrices.compute(first)) {
        const LocalForm::Slot &slot = form.tests[block.test];
        for (int lane = 0; lane < std::min(lanes, n_items - first); ++lane) {
          const int *dofs = slot.dofs->of_cell(form.region.cell(slot.side, first + lane));
          for (int i = 0; i < count(block.values); ++i)
            diagonal[slot.offset + dofs[i]] += block.values[i][lane];
        }
      }
  }
  for (const Space::Block &block : space.blocks())
    for (const Dependent &dependent : block.dofs->dependents) {
      const double share = std::exchange(diagonal[block.offset + dependent.dof], 0);
      for (const auto &[master, weight] : dependent.masters)
        diagonal[block.offset + master] += weight * weight * share;
    }
  space.collect(diagonal.data());
  return diagonal;
}

} // namespace galerkit
