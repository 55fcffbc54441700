#pragma once

#include "study/run.h"
#include "study/study.h"

namespace galerkit {

/// One of the equation's sample problems on the unit box.
struct Sample {
  int dim = 2, degree = 1, cells = 4;
  bool polynomial = false; ///< the exact solution is one of the method's degree
  bool self_adjoint = false;
  std::vector<std::string> options = {}; ///< as for --set

  Sample with(const std::string &option) const;
};

struct Verdict {
  enum Kind { pass, fail, information };
  std::string property;
  Kind kind;
  std::string figure;
};

/// Poses sample problems for one method, under the user's --set options.
class Bench {
public:
  explicit Bench(const Request &request);

  const AnyMethod &method() const { return *method_; }
  /// What the method supports, as far as it is quick to test and the user has not fixed it.
  std::vector<int> dimensions() const;
  std::vector<int> degrees(int dim) const;
  /// In 2D if possible, at the method's usual degree.
  Sample usual_sample() const;

  Plan plan(const Sample &sample) const;
  /// Collective.
  Json solve(const Sample &sample) const;

private:
  Settings settings(const std::vector<std::string> &options) const;

  Registry registry_;
  Registry::Entry entry_;
  std::vector<std::string> overrides_;
  Settings base_;
  std::unique_ptr<Equation> equation_;
  std::unique_ptr<AnyMethod> method_;
};

/// Collective. Each calls `tell` as soon as it has a verdict.
using Listener = std::function<void(const Verdict &)>;
void verify_accuracy(const Bench &bench, const Listener &tell);
void verify_structure(const Bench &bench, const Listener &tell);

} // namespace galerkit
