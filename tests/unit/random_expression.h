#pragma once

#include <array>
#include <random>
#include <string>
#include <vector>

namespace galerkit {

/// Random expressions in x, y, z, t and the constant k. The standard fixes the engine's numbers but
/// not those of its distributions, so a seed gives the same cases everywhere only without them.
class RandomExpressions {
public:
  explicit RandomExpressions(unsigned seed) : engine_(seed) {}

  /// In (-1, 1).
  double coordinate() { return (static_cast<double>(engine_()) + 0.5) / 2147483648.0 - 1; }
  std::array<double, 3> point() { return {coordinate(), coordinate(), coordinate()}; }

  /// Finite and infinitely differentiable everywhere.
  std::string smooth(int depth) { return depth == 0 ? atom() : fill(pick(smooth_), depth, false); }

  /// Any operator and function of FunctionParser, with few parentheses, so precedence matters.
  std::string general(int depth) {
    if (depth == 0)
      return atom();
    return fill(pick(engine_() % 3 == 0 ? smooth_ : general_), depth, true);
  }

private:
  using Patterns = std::vector<std::string>;

  const std::string &pick(const Patterns &patterns) {
    return patterns[engine_() % patterns.size()];
  }
  std::string atom() { return pick(atoms_); }

  /// Puts a smaller expression in place of each @, and an atom in place of each $.
  std::string fill(const std::string &pattern, int depth, bool is_general) {
    std::string text;
    for (const char c : pattern) {
      const int below = static_cast<int>(engine_() % depth);
      if (c == '@')
        text += is_general ? general(below) : smooth(below);
      else
        text += c == '$' ? atom() : std::string(1, c);
    }
    return text;
  }

  std::mt19937 engine_;
  // clang-format off
  Patterns atoms_ = {"x", "y", "z", "t", "x", "y", "k", "0.37", "1.3", ".71", "23e-2"};
  Patterns smooth_ = {
      "@ + @", "@ - @", "@ * @", "(@) * (@)", "(-@)", "(@) / (2 + sin(@))", "(@)^2", "(@)^3",
      "(2 + cos(@))^(sin(@))", "pow(2 + sin(@), -1.5)", "sin(@)", "cos(@)", "tan(sin(@))",
      "exp(sin(@))", "log(2 + sin(@))", "ln(1 + (@)^2)", "log2(2 + cos(@))", "log10(2 + cos(@))",
      "sqrt(1 + (@)^2)", "asin(sin(@)/2)", "acos(cos(@)/2)", "atan(@)", "atan2(@, 2 + sin(@))",
      "sinh(sin(@))", "cosh(sin(@))", "tanh(@)", "asinh(@)", "acosh(3 + sin(@))",
      "atanh(sin(@)/2)", "erfc(@)", "cot(1.5 + sin(@))", "csc(1.5 + sin(@))", "sec(sin(@))",
      "sum(@, @, @)", "avg(@, @)", "abs(2 + sin(@))", "min(sin(@), 2)", "max(sin(@), -2, -3)"};
  Patterns general_ = {
      "@ + @ * @", "@ - @ - @", "@ / $ / $", "@ / $ * @", "(-$^2)", "@ * -$", "1.3^-$^2",
      "1.3^0.7^$", "1.3^-$ * @", "abs(@)", "sign(@ + 0.013)", "int(3*$)", "rint(3*$)",
      "floor(3*$)", "ceil(3*$)", "min(@, @)", "max(@, @, @)", "if(@ < @ + 0.013, @, @)",
      "if($, @, @)", "(@ + 0.013 >= @)", "($ == $)", "($ != $)", "($ <= $ ? @ : @)",
      "($ > 0 ? @ : $ > 0 ? @ : @)", "($ > 0 ? $ < 0 ? @ : @ : @)", "($ < $ || $ > $ && $ < 0)",
      "($ < 0 && $ > 0 || $ > 0)", "($ | $ & $)", "($ & $ | $ < 0)",
      // muparser truncates the operands of && and || to integers if both are constant.
      "(x && $)", "(0 || y)"};
  // clang-format on
};

} // namespace galerkit
