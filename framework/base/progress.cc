#include "base/progress.h"

#include "base/printable.h"
#include "base/text.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>

namespace galerkit {
namespace {

constexpr std::chrono::milliseconds bar_interval{200};
constexpr std::chrono::seconds longest_line_interval{600};
constexpr const char *erase_rest_of_line = "\033[K";

/// The width of the terminal, or 0 if the output goes to something that cannot redraw a line.
std::size_t terminal_columns() {
  const char *terminal = std::getenv("TERM");
  if (!::isatty(STDOUT_FILENO) || (terminal && std::string(terminal) == "dumb"))
    return 0;
  winsize size{};
  if (::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    return size.ws_col;
  // mpirun gives each rank a terminal without a size, even when its own output goes to a log.
  return std::getenv("OMPI_COMM_WORLD_SIZE") ? 0 : 80;
}

std::string rounded_duration(double seconds) {
  if (seconds < 100)
    return concat(std::ceil(seconds), " s");
  if (seconds < 100 * 60)
    return concat(std::round(seconds / 60), " min");
  if (seconds < 48 * 3600)
    return concat(std::round(seconds / 360) / 10, " h");
  return concat(std::round(seconds / 86400), " days");
}

std::string bar(double fraction) {
  constexpr std::size_t length = 20;
  const auto filled = static_cast<std::size_t>(fraction * length);
  return "[" + std::string(filled, '#') + std::string(length - filled, '-') + "]";
}

} // namespace

Progress::Progress(std::string label, bool enabled) : label_(std::move(label)), enabled_(enabled) {}

Progress::~Progress() {
  if (bar_shown_)
    std::cout << '\r' << erase_rest_of_line << std::flush;
}

void Progress::report(double fraction, const std::function<std::string()> &detail) {
  const Clock::time_point now = Clock::now();
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
  std::string state = concat(static_cast<int>(100 * fraction), "%");
  if (fraction > 0 && fraction < 1)
    state += ", " + rounded_duration(elapsed * (1 - fraction) / fraction) + " left";
  if (const std::string text = detail ? detail() : ""; !text.empty())
    state += ", " + text;

  if (const std::size_t columns = terminal_columns()) {
    // A line that wraps could not be erased.
    const std::string line = abbreviated(label_ + " " + bar(fraction) + " " + state, columns - 1);
    std::cout << '\r' << line << erase_rest_of_line << std::flush;
    bar_shown_ = true;
    next_report_ = now + bar_interval;
  } else {
    std::cout << printable(label_ + ": " + state) << std::endl;
    next_report_ = now + line_interval_;
    line_interval_ = std::min(2 * line_interval_, longest_line_interval);
  }
}

} // namespace galerkit
